function placements(row, size, columns, rising, falling) {
  if (row === size) return 1;
  let count = 0;
  for (let column = 0; column < size; column++) {
    const up = row + column;
    const down = row - column + size;
    if (!columns[column] && !rising[up] && !falling[down]) {
      columns[column] = rising[up] = falling[down] = true;
      count += placements(row + 1, size, columns, rising, falling);
      columns[column] = rising[up] = falling[down] = false;
    }
  }
  return count;
}

export function run(n) {
  const unused = (count) => new Array(count).fill(false);
  let total = 0;
  for (let i = 0; i < n; i++) total += placements(0, 8, unused(8), unused(16), unused(16));
  return total;
}
