// Work that a button starts. The button reads Stop meanwhile, and the result is marked once its program has changed.
import { byId, card, element, messageOf } from './dom.js';

export interface Turn {
  /** Empty at first. */
  readonly result: HTMLElement;
  readonly signal: AbortSignal;
  /** Whether the program and its inputs are as they were at the start. */
  isCurrent(): boolean;
}

export class Task {
  private readonly button: HTMLElement;
  private readonly result: HTMLElement;
  private readonly label: string;
  private running: AbortController | undefined;
  private turns = 0;

  constructor(
    buttonId: string,
    resultId: string,
    private readonly work: (turn: Turn) => Promise<void>,
  ) {
    [this.button, this.result] = [byId(buttonId), byId(resultId)];
    this.label = this.button.textContent;
    this.button.onclick = () => (this.running ? this.running.abort() : void this.start());
  }

  /** Takes the place of a turn that is under way. */
  async start(): Promise<void> {
    this.clear();
    const [{ signal }, { result }, turn] = [this.setRunning(new AbortController()), this, this.turns];
    try {
      await this.work({ result, signal, isCurrent: () => !result.classList.contains('stale') });
    } catch (error) {
      if (turn !== this.turns) return;
      result.querySelector('.working')?.remove();
      result.append(signal.aborted ? element('p', 'faint', 'Stopped.') : card('error', 'No result', messageOf(error)));
    }
    if (turn !== this.turns) return;
    this.setRunning(undefined);
    if (!result.classList.contains('stale')) result.scrollIntoView({ block: 'nearest' });
  }

  markStale(): void {
    this.result.classList.add('stale');
  }

  clear(): void {
    this.turns++;
    this.running?.abort();
    this.setRunning(undefined);
    this.result.replaceChildren();
    this.result.classList.remove('stale');
  }

  private setRunning<Running extends AbortController | undefined>(running: Running): Running {
    this.running = running;
    this.button.textContent = running ? 'Stop' : this.label;
    this.button.classList.toggle('busy', running !== undefined);
    return running;
  }
}

/** Stands in a result until there is something to show. */
export function working(text: string): HTMLElement {
  return element('p', 'faint working', text);
}
