import test from 'ava';
import {
  type Field,
  INITIAL_STATUS,
  type NodeEvent,
  parseFrame,
} from '../../../../model/can/index.js';
import { Account, audit, LedgerViolation } from './ledger.js';
import { Witness } from './witness.js';

/** Time counts in bits here, and every attempt lasts from a whole hundred to 50 bits later. */
type Story = [time: number, event: object][];

const [X, Y] = ['100#01', '200##102'];
const started = (text: string) => ({ kind: 'started', frame: parseFrame(text) });
const status = (change: object) => ({ kind: 'status', status: { ...INITIAL_STATUS, ...change } });
const error = (field: Field, role = 'receiver') => ({
  kind: 'error',
  position: { field, role },
  endsAttempt: role === 'transmitter',
});
const sent = (time: number, text: string): Story => [
  [time, started(text)],
  [time + 50, { kind: 'sent' }],
];
const failed = (time: number, text: string, field: Field): Story => [
  [time, started(text)],
  [time + 50, error(field, 'transmitter')],
];
const PASSIVE: Story = [[0, status({ errorState: 'passive', activity: 'busy' })]];
const CLEAN = [...sent(100, X), ...sent(200, Y)];

function accountOf(name: string, story: Story): Account {
  const account = new Account(name);
  const witness = new Witness(account, 1);
  for (const [time, event] of story) witness.hear(event as NodeEvent, time);
  return account;
}

function auditOf({
  submitted = [X, Y],
  sender = CLEAN,
  receiver = [] as Story,
  delivered = [X, Y],
}) {
  const accounts = [accountOf('A', sender), accountOf('B', receiver)];
  accounts[0].submitted.push(...submitted.map((text) => parseFrame(text)));
  accounts[1].delivered.push(...delivered.map((text) => parseFrame(text)));
  return audit(accounts);
}

type Case = Parameters<typeof auditOf>[0];

const refuses = test.macro((t, scene: Case, message: RegExp) => {
  t.throws(() => auditOf(scene), { instanceOf: LedgerViolation, message });
});
const allows = test.macro((t, scene: Case, duplicates: number, omissions: number) => {
  t.deepEqual(auditOf(scene), { duplicates, omissions });
});

test('each frame once and in order passes', allows, {}, 0, 0);
test('ESI is no alteration', allows, { delivered: [X, '200##302'] }, 0, 0);
test('an empty ledger fails', refuses, { submitted: [] }, /No node/);
test('frames that cannot be told apart fail', refuses, { submitted: [X, X] }, /submitted twice/);
test('a frame never sent fails', refuses, { sender: sent(100, X) }, /sent nothing as its frame 2/);
test('a frame sent twice fails', refuses, { sender: [...CLEAN, ...sent(300, Y)] }, /frame 3/);
test('sending out of order fails', refuses, { submitted: [Y, X] }, /as its frame 1/);
test('a lost frame fails', refuses, { delivered: [Y] }, /^Lost: B got 100#01 of A 0 times/);
test('an altered frame fails', refuses, { delivered: [X, '200##103'] }, /^Altered/);
test('reordered frames fail', refuses, { delivered: [Y, X] }, /^Reordered/);
test('a duplicate fails', refuses, { delivered: [X, X, Y] }, /^Duplicated/);

test("a node's own frame in its queue fails", (t) => {
  const account = accountOf('A', sent(100, X));
  account.submitted.push(parseFrame(X));
  account.delivered.push(parseFrame(X));
  t.throws(() => audit([account]), { message: /no other node sent/ });
});

const repeated: Case = { sender: [...failed(0, X, 'eof'), ...CLEAN], delivered: [X, X, Y] };
const duplicated = /^Duplicated/;
test("an error in the sender's EOF allows one duplicate", allows, repeated, 1, 0);
test('but not two', refuses, { ...repeated, delivered: [X, X, X, Y] }, duplicated);
test('nor one of another frame', refuses, { ...repeated, delivered: [X, Y, Y] }, duplicated);
test(
  'nor one where the attempt was rejected',
  refuses,
  { ...repeated, receiver: [[49, error('eof')]] },
  duplicated,
);
test(
  'nor does an earlier error',
  refuses,
  { ...repeated, sender: [...failed(0, X, 'data'), ...CLEAN] },
  duplicated,
);

const missed = (...receiver: Story): Case => ({ receiver, delivered: [Y] });
const back: Story[number] = [200, { kind: 'sof' }];
const lost = /^Lost/;
test(
  'a passive receiver may miss a frame',
  allows,
  missed(...PASSIVE, [120, error('data')], back),
  0,
  1,
);
test('so may one that is bus-off', allows, missed([0, { kind: 'bus-off' }], back), 0, 1);
test('or in a protocol exception', allows, missed([120, { kind: 'exception' }], back), 0, 1);
test('or that finds an error in EOF', allows, missed([149, error('eof')]), 0, 1);
test(
  'an active receiver with an earlier error may not',
  refuses,
  missed([120, error('data')]),
  lost,
);
test('nor a passive one that found no error', refuses, missed(...PASSIVE), lost);
test(
  'nor one that was idle again in time',
  refuses,
  missed([0, { kind: 'bus-off' }], [90, status({ activity: 'idle' })]),
  lost,
);
test(
  'nor one that saw the SOF',
  refuses,
  missed([0, { kind: 'exception' }], [101, { kind: 'sof' }]),
  lost,
);
