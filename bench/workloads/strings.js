export function run(n) {
  let text = '';
  for (let i = 0; i < n; i++) text += `word${i % 1000}${i % 10 === 9 ? '\n' : ' '}`;
  let [lines, words, sevens] = [0, 0, 0];
  for (const c of text) {
    if (c === '\n') lines++;
    else if (c === ' ') words++;
    else if (c === '7') sevens++;
  }
  return `${text.length} ${lines} ${words} ${sevens}`;
}
