export function run(n) {
  const text = Array.from({ length: n }, (_, i) => `city${(i * 7) % 211},item${i % 1000},${(i * 131) % 9973}`).join(
    '\n',
  );
  const byCity = new Map();
  for (const line of text.split('\n')) {
    const [city, item, cents] = line.split(',');
    if (!byCity.has(city)) byCity.set(city, []);
    byCity.get(city).push({ city, item, cents: Number(cents) });
  }
  let [best, most] = ['', -1];
  for (const [city, orders] of byCity) {
    const spent = orders.reduce((sum, order) => sum + order.cents, 0);
    if (spent > most || (spent === most && city < best)) [best, most] = [city, spent];
  }
  return `${best} ${most} ${byCity.get(best).length}`;
}
