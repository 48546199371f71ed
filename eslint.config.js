import js from '@eslint/js';
import { builtinModules } from 'node:module';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const world = {
  group: ['node:*', ...builtinModules.map((name) => `/${name}`)],
  message: 'Reach the world through the host interface.',
};

/** Imports flow one way, and the core does no I/O. */
function core(folder, forbidden) {
  const upward = { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: `${folder}/ may not import this folder.` };
  return {
    files: [`${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [world, upward] }],
      'no-restricted-globals': ['error', 'process', 'console', 'Buffer', 'fetch', 'require'],
      'no-restricted-syntax': [
        'error',
        { selector: 'ImportExpression[source.value=/^node:/]', message: world.message },
      ],
    },
  };
}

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
  core('vm', ['compiler', 'bootstrap', 'cli', 'bench']),
  core('compiler', ['bootstrap', 'cli', 'bench']),
  core('bootstrap', ['cli', 'bench']),
);
