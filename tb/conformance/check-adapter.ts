import { inspect } from 'node:util';
import type { Adapter, Controller } from './adapter.js';
import { AdapterError } from './errors.js';

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const MOST_TIMINGS = 64;
const COMPENSATIONS: readonly unknown[] = ['measured', 'fixed'];

function member(owner: unknown, path: string): unknown {
  return path.split('.').reduce((value, key) => Object(value)[key], owner);
}

const optional = ([expected, holds]: Rule): Rule => [expected, (v) => v === undefined || holds(v)];
const between = (least: number, most: number): Rule => [
  `a number from ${least} to ${most}`,
  (value) => typeof value === 'number' && value >= least && value <= most,
];
const whole = (least: number, most: number): Rule => [
  `a whole number from ${least} to ${most}`,
  (value) => Number.isInteger(value) && between(least, most)[1](value),
];
const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
const PIN: Rule = ['a one-bit port of the design', (value) => member(value, 'width') === 1];

function check(owner: unknown, name: string, rules: Record<string, Rule>): void {
  for (const [path, [expected, holds]] of Object.entries(rules)) {
    const value = member(owner, path);
    if (holds(value)) continue;
    const shown = inspect(value, { depth: 0, breakLength: Infinity, maxStringLength: 40 });
    throw new AdapterError(`${name}: ${path} must be ${expected}, not ${shown}`);
  }
}

function checkTimings(timings: readonly unknown[], name: string): void {
  const names = timings.map((timing) => member(timing, 'name'));
  const isName = (value: unknown): boolean =>
    typeof value === 'string' &&
    /^[\w.-]+$/.test(value) &&
    names.indexOf(value) === names.lastIndexOf(value);
  for (const [index, timing] of timings.entries()) {
    const rules: Record<string, Rule> = {
      name: ['a word that no other timing has', isName],
      clockHz: between(1e3, 1e10),
    };
    for (const phase of ['nominal', 'data']) {
      for (const part of ['prescaler', 'tseg1', 'tseg2', 'sjw']) {
        rules[`${phase}.${part}`] = whole(1, 1024);
      }
    }
    check(timing, `${name}: timings[${index}]`, rules);
  }
}

/** Throws a usage error that names the first part that is missing or wrong. */
export function checkAdapter(adapter: unknown, name: string): asserts adapter is Adapter<object> {
  check(adapter, name, {
    design: [
      'the result of `await compile(...)`',
      (value) => typeof member(value, 'load') === 'function',
    ],
    'capabilities.fd': BOOLEAN,
    'capabilities.protocolException': optional(BOOLEAN),
    'capabilities.delayCompensation': optional([
      "a list of 'measured' and 'fixed'",
      (value) => Array.isArray(value) && value.every((way) => COMPENSATIONS.includes(way)),
    ]),
    'capabilities.txBuffers': optional(whole(1, 1024)),
    latency: between(0, 1024),
    ipt: optional(whole(0, 2)),
    timings: optional([
      `a list of 1 to ${MOST_TIMINGS} timings`,
      (value) => Array.isArray(value) && value.length > 0 && value.length <= MOST_TIMINGS,
    ]),
    connect: FUNCTION,
  });
  checkTimings((adapter as Adapter).timings ?? [], name);
}

export function checkController(controller: unknown): asserts controller is Controller {
  const name = "The controller that the adapter's connect() returns";
  if (controller instanceof Promise) throw new AdapterError(`${name} must not be a promise`);
  check(controller, name, {
    tx: PIN,
    rx: PIN,
    configure: FUNCTION,
    send: FUNCTION,
    receive: FUNCTION,
    status: FUNCTION,
    recover: FUNCTION,
    finish: optional(FUNCTION),
  });
}

export function checkStatus(status: unknown): void {
  check(status, "The result of the controller's status()", {
    tec: whole(0, 1024),
    rec: whole(0, 1024),
    errorState: [
      "'active', 'passive' or 'bus-off'",
      (value) => ['active', 'passive', 'bus-off'].includes(value as string),
    ],
  });
}

export function checkFrames(frames: unknown): void {
  const isFrame = (frame: unknown): boolean => member(frame, 'data') instanceof Uint8Array;
  check({ result: frames }, "The controller's receive()", {
    result: [
      'a list of frames from makeFrame',
      (list) => Array.isArray(list) && list.every(isFrame),
    ],
  });
}
