// The entry of the page: joins the editor, the fields, the views and the shelf of programs.
import type { Example, Site } from '../protocol.js';
import type { Sketch, View } from '../sketch.js';
import { button, byId, fetchJson, messageOf, notify } from './dom.js';
import { Editor } from './editor.js';
import { Fields } from './fields.js';
import { showProblems } from './problems.js';
import { Shelf } from './shelf.js';
import { Tabs } from './tabs.js';
import { Task } from './task.js';
import { showBootstrap } from './views/bootstrap.js';
import { showCompiled } from './views/compiled.js';
import { showDecision } from './views/policy.js';
import { showProofs } from './views/proofs.js';
import { showRun } from './views/run.js';

const FROM_DISK =
  'Browsers start no workers from a file. Serve this folder with a web server, or run brikc playground.';

async function start({ version, proves, examples }: Site): Promise<void> {
  const [editor, fields, tabs] = [new Editor(), new Fields(), new Tabs()];
  const sketch = (): Sketch => ({ source: editor.text, ...fields.given, view: tabs.current });
  const shelf = new Shelf(examples, { sketch, open });

  const run = new Task('run', 'run-result', (turn) => (tabs.show('run'), showRun(sketch(), editor, turn)));
  const policy = new Task('decide', 'policy-result', (turn) => showDecision(sketch(), editor, turn));
  const proofs = new Task('prove', 'proofs-result', (turn) => showProofs(editor.text, editor, turn));
  const bootstrap = new Task('rebuild', 'bootstrap-result', showBootstrap);
  const compiled = [byId('certificate-result'), byId('bir-result')];

  function open(opened: Sketch, actions: Example['actions']): void {
    for (const task of [run, policy, proofs]) task.clear();
    for (const result of compiled) result.replaceChildren();
    fields.open(opened);
    editor.open(opened.source);
    tabs.show(opened.view);
    const samples = Object.entries(actions).map(([label, action]) => button('small', label, () => tryAction(action)));
    byId('samples').replaceChildren(...samples);
  }

  function tryAction(action: string): void {
    byId<HTMLTextAreaElement>('action').value = action;
    fields.onEdit();
    void policy.start();
  }

  function follow(): void {
    if (tabs.current === 'certificate' || tabs.current === 'bir') void showCompiled(tabs.current, editor);
  }

  editor.onEdit = () => {
    for (const task of [run, policy, proofs]) task.markStale();
    for (const result of compiled) result.classList.add('stale');
    shelf.save(true);
  };
  editor.onInspected = ({ problems, inputs }) => {
    showProblems(problems, editor);
    // A circuit that is half typed keeps its fields.
    if (inputs || problems.length === 0) fields.declare(inputs ?? []);
    follow();
  };
  fields.onEdit = () => {
    for (const task of [run, policy]) task.markStale();
    editor.light([]);
    shelf.save(false);
  };
  tabs.onChange = () => {
    fields.draw();
    follow();
  };

  byId('format').onclick = () => void editor.rewrite('formatted');
  byId('fix').onclick = () => void editor.rewrite('fixed');
  const tasks: Partial<Record<View, Task>> = { policy, proofs: proves ? proofs : run, bootstrap };
  addEventListener('keydown', (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) void (tasks[tabs.current] ?? run).start();
    else if (event.code === 'KeyF' && event.shiftKey && event.altKey) void editor.rewrite('formatted');
    else return;
    event.preventDefault();
  });

  byId('version').textContent = `brikc ${version}`;
  byId('prove').hidden = !proves;
  byId('no-proofs').hidden = proves;
  await shelf.start();
}

byId('dismiss').onclick = () => notify('');
if (location.protocol === 'file:') notify(FROM_DISK, 'error');
else {
  fetchJson<Site>('site.json')
    .then(start)
    .catch((error: unknown) => notify(messageOf(error), 'error'));
}
