// From 5.052 on, the loop over the scheduling regions is in Verilator's runtime, and reaches the
// design through a dozen virtual calls per evaluation. This gives the design the function that
// earlier versions write, in which the compiler drops the regions that are empty.
import { type Patch, UnknownOutput } from './patch.js';

const ROOT = 'Vtop___024root';
const STEPS = 'static initial stl sample ico act inact nba obs react postponed final';
const STEP = new RegExp(
  String.raw`^(?:VL_ATTR_COLD )?(?:void|bool) ${ROOT}___eval_(?!de|dump)([a-z]+)\(.*\);$`,
  'gm',
);

/** In the words of earlier versions, which loop-report.ts knows. */
const giveUp = (region: string) => `VL_FATAL_MT("", 0, "", "${region} region did not converge.");`;

/** fast-clocks.ts finds the loop of the inputs by its layout. */
function evaluation(limit: string): string {
  const step = (name: string) => `${ROOT}___eval_${name}(vlSelf)`;
  const check = (count: string, region: string) =>
    `if (VL_UNLIKELY(++${count} > ${limit})) ${giveUp(region)}`;
  return `
void ${ROOT}___eval(${ROOT}* vlSelf) {
    ${step('sample')};
    uint32_t inputs = 0, reactive = 0;
    bool __VicoPhaseResult;
    do {
        ${check('inputs', 'Input combinational')}
        __VicoPhaseResult = ${ROOT}___eval_ico(vlSelf, inputs == 1);
    } while (__VicoPhaseResult);
    do {
        ${check('reactive', 'Reactive')}
        uint32_t observed = 0;
        do {
            ${check('observed', 'Observed')}
            uint32_t nba = 0;
            do {
                uint32_t inactive = 0;
                do {
                    ${check('inactive', 'Inactive')}
                    uint32_t active = 0;
                    while (${step('act')}) {
                        ${check('active', 'Active')}
                    }
                } while (${step('inact')});
                ${check('nba', 'NBA')}
            } while (${step('nba')});
        } while (${step('obs')});
    } while (${step('react')});
    ${step('postponed')};
}
`;
}

function evaluationWithStart(limit: string): string {
  return `
    ${ROOT}* const vlSelf = rootp;
    evalBegin();
    if (VL_UNLIKELY(!m_didInit)) {
        evalStatic();
        evalInitial();
        for (uint32_t rounds = 0; evalStl(rounds == 0);) {
            if (++rounds > ${limit}) ${giveUp('Settle')}
        }
        m_didInit = true;
    }
    void ${ROOT}___eval(${ROOT}*);
    ${ROOT}___eval(vlSelf);
    evalEnd();`;
}

export const evalLoop: Patch = {
  name: 'evaluation loop',
  purpose: 'speed',
  isNeeded: ({ sources }) =>
    !sources.has(new RegExp(String.raw`^(VL_INLINE_OPT )?void ${ROOT}___eval\(.*\{$`, 'm')),
  apply({ sources }) {
    const what = 'the evaluation of the design';
    const limit = sources.matches(/m_evalLoop\{\*this, (?:\/\*.*?\*\/ )?(\d+)\}/g)[0]?.[1];
    if (!limit) throw new UnknownOutput(what);
    const steps = new Map(sources.matches(STEP).map(([declaration, name]) => [name, declaration]));
    if ([...steps.keys()].sort().join() !== STEPS.split(' ').sort().join()) {
      throw new UnknownOutput('the usual scheduling regions');
    }
    sources.mustReplace(what, /\n +m_evalLoop\.eval\(\);/, () => evaluationWithStart(limit));
    sources.appendBeside(
      what,
      new RegExp(String.raw`^bool ${ROOT}___eval_act\(.*\{$`, 'm'),
      [...steps.values(), evaluation(limit)].join('\n'),
    );
  },
};
