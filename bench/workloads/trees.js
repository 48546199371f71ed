function build(depth) {
  return depth === 0 ? null : { left: build(depth - 1), right: build(depth - 1) };
}

function count(tree) {
  return tree === null ? 1 : 1 + count(tree.left) + count(tree.right);
}

export function run(n) {
  let total = 0;
  for (let i = 0; i < n; i++) total += count(build(12));
  return total;
}
