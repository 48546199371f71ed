// Rewrites the table of Unicode categories and scripts in stdlib/_regex_unicode.pcd, from the tables of re2js.
//
//   node scripts/unicode-classes.js
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { RE2JS } from 're2js';

const MODULE = 'stdlib/_regex_unicode.pcd';
const HEADING = /^\/\/ Written by scripts\/unicode-classes\.js.*\n/m;

/** re2js does not export the names of its classes, so they are read from its source. */
function classNames() {
  const source = readFileSync(fileURLToPath(import.meta.resolve('re2js')), 'utf8');
  const [tables] = /static CATEGORIES = [^]*?static SCRIPTS = [^]*?\n\t\}\);/.exec(source);
  const names = [...tables.matchAll(/^\t\t(\w+): /gm)].map(([, name]) => name);
  const scripts = names.slice(names.indexOf('Adlam'));
  return [...names.filter((name) => /^[A-Z][a-z]?$/.test(name) && !scripts.includes(name)), ...scripts];
}

function gapsOf(name) {
  const { runes } = RE2JS.compile(`\\p{${name}}`)
    .re2()
    .prog.inst.find((step) => step.runes?.length > 0);
  const ends = runes.length === 1 ? [runes[0], runes[0]] : [...runes];
  return ends.map((code, at) => code - (ends[at - 1] ?? 0));
}

const table = ['Any', ...classNames()].map((name) => `;${name}: ${gapsOf(name).join(' ')}`).join(' ');
const lines = table.replace(/(.{1,98})(?: |$)/g, '$1\n');
const text = readFileSync(MODULE, 'utf8');
const { index, 0: heading } = HEADING.exec(text);
writeFileSync(MODULE, `${text.slice(0, index)}${heading}fn unicode_table() {\n    return "\n${lines}";\n}\n`);
