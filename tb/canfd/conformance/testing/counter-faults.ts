// Faults in fault confinement.
import { faultsIn } from './faulty-node.js';

const protocol = faultsIn('protocol');
const counters = faultsIn('error-counters');

const FLAG_ERROR = "this.fail('bit', PENALTY)";
const RUN_COSTS = 'if (flaggedFirst || run % TOLERATED_RUN === 0)';
const COUNTS_ERROR = 'this.count(cost);';
const ACK_COUNTS =
  "if (this.output === 0 && this.role === 'receiver') this.counters.frameAcknowledged();";
const ACK_ERROR = "this.fail('ack', passive ? 0 : PENALTY);";
const LOWERS_REC = 'if (this.rec > 0) this.rec = Math.min(this.rec, PASSIVE_FROM) - 1;';

const uncounted = (condition: string): [string, string] => [
  COUNTS_ERROR,
  `if (!(${condition})) ${COUNTS_ERROR}`,
];

export const COUNTER_FAULTS = [
  protocol(
    'adds 1 to REC for a bit error in a flag',
    '7.6.1 7.6.2',
    FLAG_ERROR,
    "this.fail('bit')",
  ),
  protocol(
    'adds 8 twice for a bit error in a flag',
    '7.6.1 7.6.2 8.6.1 8.6.2',
    FLAG_ERROR,
    "this.fail('bit', 16)",
  ),
  protocol(
    'counts only the first eight 0s after a flag',
    '7.6.3 7.6.4 8.6.3 8.6.5',
    RUN_COSTS,
    'if (flaggedFirst || run === TOLERATED_RUN)',
  ),
  protocol(
    'tolerates only six 0s after a flag',
    '7.6.17 7.6.18 8.6.13 8.6.14',
    'TOLERATED_RUN = 8',
    'TOLERATED_RUN = 7',
  ),
  protocol(
    'does not count 0s after a passive flag',
    '8.6.4 8.5.10',
    'if (this.index === FLAG_BITS) this.endFlag();\n    if (counts)',
    'if (this.index === FLAG_BITS) { this.endFlag(); this.dominantAfterFlag = NaN; }\n if (counts)',
  ),
  protocol(
    'does not count the first 0 after its error flag',
    '7.6.11 7.6.18',
    RUN_COSTS,
    'if (run % TOLERATED_RUN === 0)',
  ),
  protocol(
    'counts the first 0 after an overload flag',
    '7.6.4 7.6.17',
    " && this.field === 'error-delimiter';",
    ';',
  ),
  protocol(
    'counts the first 0 after its flag as a transmitter too',
    '8.6.14',
    "run === 1 && this.role === 'receiver' &&",
    'run === 1 &&',
  ),
  protocol(
    'does not count bit errors as a receiver',
    '7.6.5',
    ...uncounted("error === 'bit' && cost === 1"),
  ),
  protocol(
    'does not count form errors',
    '7.6.6 7.6.7 7.6.8 7.6.12 7.6.13 7.6.22 8.6.7 8.6.9 8.6.10',
    ...uncounted("error === 'form'"),
  ),
  protocol(
    'does not count stuff errors in the CRC',
    '7.6.9',
    ...uncounted("this.sampledField === 'crc'"),
  ),
  protocol('does not count CRC errors', '7.6.10', ...uncounted("error === 'crc'")),
  protocol(
    'does not count a bit error in SOF',
    '8.6.6',
    ...uncounted("this.sampledField === 'sof'"),
  ),
  protocol('never counts an ACK error', '8.6.8', ...uncounted("error === 'ack'")),
  protocol('always counts an ACK error', '8.6.17', ACK_ERROR, "this.fail('ack');"),
  protocol(
    'overlooks a 0 in the passive flag of an ACK error',
    '8.6.18',
    'this.ackErrorPending = passive;',
    '',
  ),
  protocol(
    'counts a stuff error in the arbitration field',
    '8.6.19',
    "this.fail('stuff', 0)",
    "this.fail('stuff')",
  ),
  protocol('does not lower REC at its ACK', '7.6.7 7.6.8 7.6.14', ACK_COUNTS, ''),
  protocol(
    'counts an overload condition as an error',
    '7.6.16 7.6.19 7.6.20 8.6.15 8.6.16',
    "this.emit('overload');",
    "this.count(this.role === 'receiver' ? 1 : PENALTY);",
  ),
  protocol(
    'lowers REC for its own frames too',
    '7.6.21',
    ACK_COUNTS,
    'this.counters.frameAcknowledged();',
  ),
  protocol(
    'lowers TEC for frames of others too',
    '8.6.20',
    ACK_COUNTS,
    `if (this.output === 0) this.counters.frameSent(); ${ACK_COUNTS}`,
  ),
  protocol(
    'stays transmitter for the counters after it has lost',
    '7.6.21 8.6.21',
    "this.sending = undefined;\n    this.role = 'receiver';",
    'this.sending = undefined;',
  ),
  protocol(
    'is a receiver from the end of its frame',
    '8.6.2 8.6.5 8.6.10',
    'this.counters.frameSent();',
    "this.counters.frameSent(); this.role = 'receiver';",
  ),
  protocol('counts a protocol exception', '7.6.23', "this.emit('exception');", 'this.count(1);'),
  counters('lowers a REC above 127 by 1', '7.6.15', LOWERS_REC, 'if (this.rec > 0) this.rec--;'),
  counters('does not lower TEC from 1', '8.6.11', 'if (this.tec > 0)', 'if (this.tec > 1)'),
  counters(
    'does not lower a TEC of 128',
    '8.6.12',
    'this.tec--;',
    'this.tec -= this.tec === 128 ? 0 : 1;',
  ),
  counters(
    'goes bus-off at TEC 255',
    '8.5.10',
    'this.tec > LARGEST_COUNT',
    'this.tec >= LARGEST_COUNT',
  ),
  counters(
    'is error passive from 127',
    '9.6.1 9.6.2',
    'return this.tec >= PASSIVE_FROM || this.rec >= PASSIVE_FROM;',
    'return this.tec >= 127 || this.rec >= 127;',
  ),
];
