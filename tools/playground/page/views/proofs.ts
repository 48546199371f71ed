// What the verifier finds. This is the one thing that sends the program anywhere: to the brikc that serves the page.
import type { Finding, Proofs } from '../../protocol.js';
import { card, element } from '../dom.js';
import type { Editor } from '../editor.js';
import { type Turn, working } from '../task.js';

const TITLES = { proved: 'Proved', refuted: 'Refuted', unknown: 'Not decided', error: 'A contract is in error' };

async function ask(source: string, signal: AbortSignal): Promise<Proofs> {
  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ source }),
    signal,
  };
  try {
    const answer = (await (await window.fetch('prove', request)).json()) as Proofs;
    if ('problem' in answer || 'findings' in answer) return answer;
  } catch {
    // It gets the same advice as an answer from something else.
  }
  return { problem: 'brikc playground does not answer. Is it still running?' };
}

function rowOf({ status, owner, line, text, details }: Finding, editor: Editor): HTMLElement {
  return element(
    'div',
    `sheet ${status}`,
    element('div', 'row', element('strong', '', status), element('span', 'faint', `in ${owner}`), editor.place(line)),
    element('code', '', text),
    ...(details.length > 0 ? [element('pre', 'details', details.join('\n'))] : []),
  );
}

export async function showProofs(source: string, editor: Editor, { result, signal, isCurrent }: Turn): Promise<void> {
  result.append(working('Solving…'));
  editor.light([]);
  const proofs = await ask(source, signal);
  if ('problem' in proofs) throw new Error(proofs.problem);
  const { status, counts, findings } = proofs;
  const summary =
    findings.length === 0
      ? card('', 'Nothing to prove', 'The program has no contract, assertion, division or index.')
      : card(status, TITLES[status], `${counts.proved} proved, ${counts.refuted} refuted, ${counts.unknown} unknown`);
  result.replaceChildren(summary, ...findings.map((finding) => rowOf(finding, editor)));
  const refuted = findings.filter((finding) => finding.status === 'refuted').map(({ line }) => line);
  if (isCurrent()) editor.light(refuted, 'refuted');
}
