import type { Offload, OffloadedChannel } from '../../sim/index.js';
import type { Channel, ChannelPins } from '../channel.js';
import type { AddressBeat, AnswerBeat, AxiPins, WriteBeat } from './pins.js';

/** The channels of the reads, or of the writes. */
export interface Lane {
  readonly pins: AxiPins;
  readonly request: Channel<AddressBeat>;
  readonly writeData: Channel<WriteBeat> | undefined;
  readonly answer: Channel<AnswerBeat>;
}

/** On the channels that go to the slave, and on the one that comes back. */
const ROLES = {
  master: ['sender', 'receiver'],
  slave: ['receiver', 'sender'],
  monitor: ['monitor', 'monitor'],
} as const;

export function laneOf(
  pins: AxiPins,
  end: keyof typeof ROLES,
  channel: <Beat>(role: Channel<Beat>['role'], pins: ChannelPins<Beat>) => Channel<Beat>,
): Lane {
  const [out, back] = ROLES[end];
  return {
    pins,
    request: channel<AddressBeat>(out, pins.request),
    writeData: pins.writeData && channel<WriteBeat>(out, pins.writeData),
    answer: channel<AnswerBeat>(back, pins.answer),
  };
}

/** The same channels, as the kernel has them. */
export interface OffloadedLane {
  readonly request: OffloadedChannel;
  readonly writeData: OffloadedChannel | undefined;
  readonly answer: OffloadedChannel;
}

/** Only W and R have a buffer. A receiver leaves out the pins that it does not act on. */
export function offloadLane(
  offload: Offload,
  pins: AxiPins,
  end: 'master' | 'slave',
): OffloadedLane {
  const { writeData: w, answer, hasIds } = pins;
  const { data, id, resp } = answer.payload;
  const request = { ...pins.request, payload: {} };
  if (end === 'master') {
    return {
      request: offload.sender(request),
      writeData: w && offload.sender(w),
      answer: offload.receiver({ ...answer, payload: { data, resp, id: hasIds ? id : undefined } }),
    };
  }
  return {
    request: offload.receiver(request),
    writeData:
      w && offload.receiver({ ...w, payload: { data: w.payload.data, strb: w.payload.strb } }),
    answer: offload.sender(answer),
  };
}
