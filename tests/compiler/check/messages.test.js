import { expect, test } from 'vitest';
import { renderDiagnostics } from '../../../dist/compiler/diagnostics/render.js';
import { analyzed } from './support.js';

const CASES = {
  'an open function': `
fn grade(score) {
    if (score > 90) {
        return "A";
    } else if (score > 50) {
        return "B";
    }
}`,
  'an open circuit': `
PC search(words: array<string>) {
    for word in words {
        if (word == "stop") { OUTPUT word; }
    }
}`,
  'a missing case': `
enum Light { Red, Blinking(bool) }
fn stops(light) {
    match light { Light::Red => true, Light::Blinking(true) => false }
}`,
  'unbound and unused': `
fn total(prices, tax) {
    let sum = 0;
    for price in prices {
        let summ = sum + price;
        let last = price;
    }
    return sum + last;
    throw "empty";
}`,
  'type errors in one function': `
struct Order { amount: i64 }
PC price(text: string) {
    let order = Order { amount: text };
    if (text) { OUTPUT MC_03.DIV8(7, 2) * 2; }
    OUTPUT (order, Order { amount: 1 }.amout);
}`,
  'a type error across functions': `
import "stdlib/array.pcd";
fn double(n) { return n * 2; }
PC doubled { OUTPUT map(["1"], double); }`,
};

test.each(Object.keys(CASES))('%s', (name) => {
  const { diagnostics } = analyzed(CASES[name].trimStart());
  expect(renderDiagnostics(diagnostics, { color: false, width: (text) => text.length })).toMatchSnapshot();
});
