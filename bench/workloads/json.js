export function run(n) {
  const records = Array.from({ length: 100 }, (_, i) => ({
    id: i,
    name: `user "${i}"`,
    active: i % 2 === 0,
    tags: ['a', 'bc', i * 1000],
  }));
  let total = 0;
  for (let i = 0; i < n; i++) {
    const text = JSON.stringify(records);
    total += text.length;
    for (const record of JSON.parse(text)) total += record.id + record.name.length;
  }
  return total;
}
