/** A copy in one piece. V8 keeps a string that was joined as its many parts, and a slice with all that it was cut from. */
export function flattened(text: string): string {
  return JSON.parse(JSON.stringify(text)) as string;
}
