export function run(n) {
  const width = 1000;
  const paths = Array.from({ length: n + 1 }, () => new Array(width + 1).fill(0).fill(1, 0, 1));
  for (let row = 0; row < n; row++) {
    for (let column = 0; column < width; column++) {
      paths[row + 1][column + 1] = (paths[row][column + 1] + paths[row + 1][column]) % 1000003;
    }
  }
  return paths[n][width];
}
