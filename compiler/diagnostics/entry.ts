/** What the catalogue says about one code. */
export interface Entry {
  title: string;
  /** Markdown. */
  text: string;
  wrong: string;
  right: string;
  /** How `wrong` is saved, where that matters: in Latin-1, under the name main.pcd, or (both examples) as BIR. */
  savedAs?: 'latin1' | 'main.pcd' | 'bir';
}
