export function run(n) {
  const byName = new Map();
  const byNumber = new Map();
  for (let i = 0; i < n; i++) {
    const name = `key${(i * 7) % 5003}`;
    const number = ((i * 7919) % 20011) * 100;
    byName.set(name, (byName.get(name) ?? 0) + 1);
    byNumber.set(number, (byNumber.get(number) ?? 0) + 1);
  }
  let total = 0;
  for (const [name, count] of byName) total += count * name.length;
  return total + byNumber.get(0);
}
