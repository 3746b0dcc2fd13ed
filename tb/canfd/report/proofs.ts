import { markup, type Part } from '../../base/markup.js';
import type { Section, Standing } from '../../project/report-section.js';
import { badge, count, fileLink, folded, phrases, table } from '../../report/elements.js';
import type { ProofResult, ProofSummary } from '../../results/proofs.js';

const GATE = {
  goal: 'Every proof holds, and none is vacuous',
  command: 'make formal',
  isSeparate: true,
};

const STANDINGS: Record<ProofResult['status'], Standing> = {
  proved: 'met',
  failed: 'failed',
  unproved: 'short',
  vacuous: 'short',
};

/** Each check is a name and, if it succeeded, how. */
function checklist(checks: readonly (readonly [string, string | undefined])[], miss: string): Part {
  const done = checks.filter(([, how]) => how !== undefined).length;
  const lines = checks.map(
    ([name, how]) => markup`<div><small>${name}: ${how ?? badge('short', miss)}</small></div>`,
  );
  const figure = `${done} of ${checks.length}`;
  return folded(
    done < checks.length ? badge('short', figure) : figure,
    lines,
    done < checks.length,
  );
}

function claimCell({ claim, counterexample }: ProofResult): Part {
  if (!counterexample) return claim;
  return markup`${claim}<br><code>${counterexample.assertion}</code> fails in ${fileLink(counterexample.trace)}`;
}

function proofTable(proofs: readonly ProofResult[]): Part {
  const covers = (proof: ProofResult) =>
    proof.covers.map(
      ({ name, step }) => [name, step === undefined ? step : `step ${step}`] as const,
    );
  const faults = (proof: ProofResult) =>
    proof.faults.map(({ name, foundBy }) => [name, foundBy] as const);
  return table(proofs, [
    { title: 'Proof', kind: 'name', cell: ({ name }) => name },
    { title: 'Result', cell: ({ status }) => badge(STANDINGS[status], status) },
    { title: 'Claim', cell: claimCell },
    { title: 'Depth', kind: 'number', cell: ({ depth }) => depth },
    { title: 'Assertions', kind: 'number', cell: ({ assertions }) => assertions },
    { title: 'Assumptions', kind: 'number', cell: ({ assumptions }) => assumptions },
    { title: 'Covers reached', cell: (proof) => checklist(covers(proof), 'not reached') },
    { title: 'Planted faults found', cell: (proof) => checklist(faults(proof), 'not found') },
  ]);
}

export function proofSection(summary: ProofSummary | undefined): Section {
  const heading = { id: 'proofs', title: 'Proofs' };
  if (!summary?.proofs.length) return { ...heading, gate: GATE };
  const { proofs, passed, tools, rtlHash } = summary;
  const number = (status: ProofResult['status']) =>
    proofs.filter((p) => p.status === status).length;
  const some = (status: ProofResult['status']) =>
    number(status) > 0 && `${count(number(status))} ${status}`;
  const proved = `${number('proved')} of ${proofs.length} proved`;
  const text = phrases(some('failed'), proved, some('unproved'), some('vacuous'));
  const isWhole = passed && number('proved') === proofs.length;
  const standing = some('failed') ? 'failed' : isWhole ? 'met' : 'short';
  return {
    ...heading,
    gate: { ...GATE, rtlHash, outcome: { standing, text } },
    body: [markup`<p class="soft">With ${tools.join(' and ')}.</p>`, proofTable(proofs)],
  };
}
