// The tabs of the views, which the arrow keys, Home and End move between.
import { type View, VIEWS } from '../sketch.js';
import { byId } from './dom.js';

export class Tabs {
  current: View = VIEWS[0];
  onChange = (): void => {};

  constructor() {
    VIEWS.forEach((view, at) => {
      const targets: Partial<Record<string, number>> = {
        ArrowLeft: at - 1,
        ArrowRight: (at + 1) % VIEWS.length,
        Home: 0,
        End: -1,
      };
      byId(`${view}-tab`).onclick = () => this.show(view);
      byId(`${view}-tab`).onkeydown = (event) => {
        const target = targets[event.key];
        if (target === undefined || event.altKey) return;
        event.preventDefault();
        this.show(VIEWS.at(target) as View);
        byId(`${this.current}-tab`).focus();
      };
    });
  }

  show(chosen: View): void {
    if (chosen === this.current && byId(`${chosen}-tab`).hasAttribute('aria-selected')) return;
    this.current = chosen;
    for (const view of VIEWS) {
      byId(`${view}-tab`).setAttribute('aria-selected', String(view === chosen));
      byId(`${view}-tab`).tabIndex = view === chosen ? 0 : -1;
      byId(`${view}-view`).hidden = view !== chosen;
    }
    this.onChange();
  }
}
