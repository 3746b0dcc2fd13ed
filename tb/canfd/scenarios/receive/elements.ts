import { type Frame, parseFrame } from '../../../../model/can/index.js';
import { AREA, addressOf, ELEMENT_WORDS } from '../../../../model/canfd/memory-map.js';
import { hasFifos } from '../../../../model/canfd/parameters.js';
import { REG } from '../../../../model/canfd/registers.js';
import { dataWords } from '../../../../model/canfd/words.js';
import { type FieldTarget, randomFrame } from '../../../agents/can/index.js';
import { ACCEPT_ALL } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { CLASSIC, FD } from '../drivers/examples.js';
import { ALL_BITS } from '../rig/checked-host.js';
import { Rig, times } from '../rig/rig.js';

/** Where the next frame goes, if the core accepts all and holds none. */
export async function nextElement({ driver, parameters }: Rig): Promise<number> {
  if (!hasFifos(parameters)) return AREA.MAILBOX.base;
  return addressOf(AREA.RX_FIFO_0, (await driver.read(REG.FSR)).RI);
}

const wordFormats: Scenario = {
  name: 'rx-element-format',
  claim: 'The ID, DLC and data words of a stored frame have the documented layout',
  async run(context) {
    const rig = await Rig.startPolled(context, {
      filters: [undefined, undefined, undefined, ACCEPT_ALL],
    });
    const { driver, host, parameters } = rig;
    const examples = [
      CLASSIC,
      FD,
      { text: '7FF#R3', words: [0xfff00000, 0x30000000] },
      { text: '1FFFFFFF#R', words: [0xffffffff, 0x00000000] },
      { text: '000##2A5', words: [0x00000000, 0x1a000000, 0xa5000000] },
    ];
    for (const [slot, { text, words }] of examples.entries()) {
      const [id, dlc, ...data] = words;
      await rig.deliver(text);
      const [element, filter] = hasFifos(parameters) ? [slot, 0x00030000] : [3, 0];
      await host.expectElement(0x2100 + 0x48 * element, [id, dlc | filter, ...data]);
      await driver.receive();
    }
  },
};

const lengths: Scenario = {
  name: 'rx-element-lengths',
  claim:
    'At every DLC the spare bytes of the last word become 0, and later words keep their contents',
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { host, random } = rig;
    const kinds = [{ format: 'classic', remote: false }, { remote: true }, { brs: true }] as const;
    for (const kind of kinds) {
      for (let dlc = 0; dlc < 16; dlc++) {
        const esi = 'brs' in kind && random.chance(0.5);
        const frame = randomFrame(random, { ...kind, dlc, esi, reservedBits: true });
        const data = (await nextElement(rig)) + 8;
        const old = times(ELEMENT_WORDS - 2, () => random.uint32() | 0x01010101);
        await host.writeWords(data, old);
        await rig.deliver(frame);
        const written = dataWords(frame.data);
        await host.expectWords(data, [...written, ...old.slice(written.length)]);
        await rig.expectStored([frame]);
      }
    }
  },
};

const hostWrites: Scenario = {
  name: 'rx-element-host-writes',
  claim: 'A host write reaches an element that holds a frame, and changes nothing else',
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { bench, driver, host, random, parameters } = rig;
    const frames = times(3, () => rig.shortFrame());
    await rig.deliver(...frames);
    const words = times(ELEMENT_WORDS, () => random.uint32());
    await host.writeWords(0x2100, words);
    await host.expectWords(0x2100, words);
    await bench.readAllRegisters();
    if (hasFifos(parameters)) await driver.write(REG.FSR, { IRI: 1 });
    else await driver.write(REG.RCS0, { CSB: 1, HCB: 0xffff });
    await rig.expectStored(frames.slice(1));
  },
};

const invalidFrames: Scenario = {
  name: 'rx-element-invalid-frame',
  claim:
    'A frame with an error up to EOF bit 6 touches no element; a dominant EOF bit 7 does not spoil it',
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { bench, host, random } = rig;
    const sender = await bench.partner({ retransmit: false });
    const injector = bench.injector();
    const frame: Frame = parseFrame('2A5##1FF00FF00FF');
    const sendWithFault = async (at: FieldTarget): Promise<void> => {
      injector.arm({ at });
      await sender.send(frame);
      await sender.idle();
      await bench.settle();
    };
    const old = times(ELEMENT_WORDS, () => random.uint32());
    await host.writeWords(0x2100, old);

    const targets: FieldTarget[] = [
      { field: 'dlc' },
      { field: 'data', index: random.int(0, 39) },
      { field: 'crc', index: random.int(0, 16) },
      { field: 'crc-delimiter' },
      ...times(6, (index) => ({ field: 'eof', index }) as const),
    ];
    for (const target of targets) {
      await sendWithFault(target);
      await host.expectFlags(0x00000100);
      await host.write(REG.ICR, ALL_BITS);
      await host.expectWords(0x2100, old);
      await rig.expectStored([]);
    }
    await sendWithFault({ field: 'eof', index: 6 });
    await rig.expectStored([frame]);
  },
};

export const ELEMENT_SCENARIOS = [wordFormats, lengths, hostWrites, invalidFrames];
