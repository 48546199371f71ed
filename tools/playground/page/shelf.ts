// Which program is open: an example, a draft or one from a link. Opening one never runs it.
import { readLink, writeLink } from '../link.js';
import type { Example } from '../protocol.js';
import { BLANK, type Sketch } from '../sketch.js';
import { byId, element, notify } from './dom.js';
import { deleteDraft, type Draft, drafts, saveDraft, titleOf } from './drafts.js';

const NEW: Example = {
  title: 'New program',
  sketch: { ...BLANK, source: 'PC main {\n    OUTPUT 6 * 7;\n}\n' },
  actions: {},
};

const UNSAVED =
  'This browser’s storage is full or turned off, so your changes are not saved. Copy a link to keep them.';

export interface Desk {
  sketch(): Sketch;
  open(sketch: Sketch, actions: Example['actions']): void;
}

function forgetLink(): void {
  if (location.hash !== '') history.replaceState(null, '', location.pathname + location.search);
}

export class Shelf {
  private readonly menu = byId<HTMLSelectElement>('programs');
  private draft: Draft | undefined;
  /** Undefined for a draft or a link. */
  private example: Example | undefined;
  private isUnsaved = false;

  constructor(
    private readonly examples: Example[],
    private readonly desk: Desk,
  ) {
    this.menu.onchange = () => this.choose(this.menu.value);
    byId('discard').onclick = () => this.discard();
    byId('share').onclick = () => void this.share();
    addEventListener('hashchange', () => void this.followLink());
    addEventListener('storage', () => this.list());
    addEventListener('beforeunload', (event) => this.isUnsaved && event.preventDefault());
  }

  async start(): Promise<void> {
    if (!(await this.followLink())) this.openLatest();
  }

  /** Other inputs make no draft of an example. They do of a link, which leaves the address bar at the first change. */
  save(isSourceEdit: boolean): void {
    forgetLink();
    if (!isSourceEdit && this.example) return;
    const earlier = this.draft;
    try {
      this.draft = saveDraft(this.desk.sketch(), earlier);
      [this.example, this.isUnsaved] = [undefined, false];
      if (!earlier || earlier.key !== this.draft.key || titleOf(earlier) !== titleOf(this.draft)) this.list();
    } catch {
      this.isUnsaved = true;
      notify(UNSAVED, 'warning');
    }
  }

  private open(sketch: Sketch, origin: { draft?: Draft; example?: Example }): void {
    if (!this.isUnsaved || confirm('Your changes could not be saved. Leave them?')) {
      [this.draft, this.example, this.isUnsaved] = [origin.draft, origin.example, false];
      this.desk.open(sketch, origin.example?.actions ?? {});
    }
    this.list();
  }

  private openLatest(): void {
    const [draft] = drafts();
    if (draft) this.open(draft.sketch, { draft });
    else this.open(this.examples[0].sketch, { example: this.examples[0] });
  }

  private choose(value: string): void {
    const example = [...this.examples, NEW].find(({ title }) => title === value);
    const draft = drafts().find(({ key }) => key === value);
    const sketch = (example ?? draft)?.sketch;
    if (!sketch) return this.list();
    forgetLink();
    notify('');
    this.open(sketch, { example, draft });
  }

  private discard(): void {
    if (!this.draft || !confirm(`Delete the draft “${titleOf(this.draft)}”?`)) return;
    deleteDraft(this.draft);
    forgetLink();
    this.openLatest();
    this.menu.focus();
  }

  private async followLink(): Promise<boolean> {
    if (location.hash === '') return false;
    const read = await readLink(location.hash.slice(1));
    if ('problem' in read) notify(read.problem, 'error');
    else {
      this.open(read.sketch, {});
      notify(
        `This program came from a link, and has not been run.${drafts().length > 0 ? ' Your drafts are in the menu.' : ''}`,
      );
    }
    return 'sketch' in read;
  }

  private async share(): Promise<void> {
    const written = await writeLink(this.desk.sketch());
    if ('problem' in written) return notify(written.problem, 'error');
    history.replaceState(null, '', `#${written.fragment}`);
    try {
      await navigator.clipboard.writeText(location.href);
      notify('The link is copied. It carries the program and its inputs.', 'good');
    } catch {
      notify('The link is in the address bar. It carries the program and its inputs.');
    }
  }

  private list(): void {
    const group = (label: string, options: HTMLOptionElement[]): HTMLElement[] =>
      options.length > 0 ? [Object.assign(element('optgroup', '', ...options), { label })] : [];
    this.menu.replaceChildren(
      ...(this.draft || this.example ? [] : [new Option('From a link', '')]),
      new Option(NEW.title),
      ...group(
        'Examples',
        this.examples.map(({ title }) => new Option(title)),
      ),
      ...group(
        'Your drafts',
        drafts().map((draft) => new Option(titleOf(draft), draft.key)),
      ),
    );
    this.menu.value = this.draft?.key ?? this.example?.title ?? '';
    byId('discard').hidden = !this.draft;
  }
}
