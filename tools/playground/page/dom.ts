// Builds elements. Strings always become text nodes: nothing on the page is parsed as HTML.

export type Child = Node | string;

export function byId<Element extends HTMLElement = HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className !== '') made.className = className;
  made.append(...children);
  return made;
}

export function button(className: string, label: string, onclick: () => void): HTMLButtonElement {
  return Object.assign(element('button', className, label), { onclick });
}

/** `tone` is a class that gives the colour. */
export function card(tone: string, title: string, text = ''): HTMLElement {
  return element('div', `card ${tone}`, element('strong', '', title), element('p', '', text));
}

/** Shows the parts between backticks as code. */
export function prose(text: string): Child[] {
  return text.split(/`([^`\n]+)`/).map((part, at) => (at % 2 === 1 ? element('code', '', part) : part));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The empty text hides the notice. */
export function notify(text: string, tone = ''): void {
  Object.assign(byId('notice'), { hidden: text === '', className: tone });
  byId('notice-text').textContent = text;
  byId('notice').scrollIntoView({ block: 'nearest' });
}

export async function fetchJson<T>(name: string, signal?: AbortSignal): Promise<T> {
  try {
    return (await (await window.fetch(name, { signal })).json()) as T;
  } catch {
    throw new Error(`${name} could not be loaded. The page needs the web server that it came from.`);
  }
}
