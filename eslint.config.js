import js from '@eslint/js';
import { builtinModules } from 'node:module';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { exhaustiveWalk } from './scripts/exhaustive-walk.js';
import { importDirection } from './scripts/import-direction.js';

const world = {
  group: ['node:*', ...builtinModules.map((name) => `/${name}`)],
  message: 'Reach the world through the host interface.',
};

/** Code that must also run in a browser, and so does no I/O of its own. */
const PORTABLE = [
  'vm/**',
  'compiler/**',
  'bootstrap/**',
  'host/devices/**',
  'host/embed/**',
  'host/policy/**',
  'host/replay/{fields,format,identity,requests,stored-data}.ts',
  'verify/!(node)/**',
  'verify/*',
  'targets/!(driver)/**',
  'targets/*',
  'tools/playground/{*,engine/**,page/**}',
  'tools/{editor,fix,format,reference,testing}/**',
];

export default tseslint.config(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts', '**/*.tsx', '**/*.cts'],
    extends: [tseslint.configs.recommended],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    plugins: { brikc: { rules: { 'import-direction': importDirection, 'exhaustive-walk': exhaustiveWalk } } },
    rules: { 'brikc/import-direction': 'error', 'brikc/exhaustive-walk': 'error' },
  },
  {
    files: PORTABLE.map((pattern) => [pattern, '**/*.ts']),
    rules: {
      'no-restricted-imports': ['error', { patterns: [world] }],
      'no-restricted-globals': ['error', 'process', 'console', 'Buffer', 'fetch', 'require'],
      'no-restricted-syntax': [
        'error',
        { selector: 'ImportExpression[source.value=/^node:/]', message: world.message },
      ],
    },
  },
);
