import { dirname, relative, resolve } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** From the bottom up, as in docs/architecture.md. A folder imports only from the rows below its own. */
const ROWS = [
  ['packets'],
  ['ipsec', 'auth'],
  ['network'],
  ['sip', 'bench'],
  ['registration'],
  ['conformance', 'reference-ue'],
  ['simulator', 'results'],
  ['runner', 'reporting', 'inspect'],
  ['cli', 'step-definitions'],
];

const ROOT = import.meta.dirname;
/** The files directly in support/ are utilities, and lie below every row. */
const folderOf = (file) =>
  /^(?:support\/)?([^/]+)\//.exec(relative(ROOT, file).replace(/^support\/(?=[^/]+$)/, ''))?.[1];
const rowOf = (folder) => (folder === undefined ? -1 : ROWS.findIndex((row) => row.includes(folder)));

function refusal(from, to) {
  if (from === to) return undefined;
  const homeless = [from, to].find((folder) => folder !== undefined && rowOf(folder) < 0);
  if (homeless) return `${homeless} is in no row of eslint.config.js.`;
  if (from === 'reference-ue' && to === 'registration') return 'The reference UE shares no model with the SS.';
  return rowOf(to) < rowOf(from)
    ? undefined
    : `${from ?? 'A utility'} may import only from the rows below it, not from ${to}.`;
}

const rows = {
  create(context) {
    const check = ({ source }) => {
      if (!source?.value?.startsWith('.')) return;
      const message = refusal(folderOf(context.filename), folderOf(resolve(dirname(context.filename), source.value)));
      if (message) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, TSImportType, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};

export default defineConfig(
  { ignores: ['dist', 'reports'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { 'no-undef': 'off', eqeqeq: 'error' } },
  {
    files: ['support/**/*.ts', 'step-definitions/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { project: { rules: { rows } } },
    rules: {
      'project/rows': 'error',
      'no-restricted-syntax': ['error', { selector: '[accessibility="private"]', message: 'Write a #private member.' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
    },
  },
);
