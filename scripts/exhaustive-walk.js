// An ESLint rule. When a function returns a value, `tsc` notices a kind that its switch leaves out. When it returns
// nothing, `tsc` notices only if the switch ends in a `never` check, so this rule asks for a `default`.
const IN_VOID_FUNCTION = ':function[returnType.typeAnnotation.type="TSVoidKeyword"] > BlockStatement';
const SWITCH_ON_KIND = 'SwitchStatement[discriminant.property.name=/^(kind|op|is)$/]';

export const exhaustiveWalk = {
  meta: {
    type: 'problem',
    messages: { open: 'List every kind, and end with `default: return node satisfies never;`.' },
  },
  create: (context) => ({
    [`${IN_VOID_FUNCTION} > ${SWITCH_ON_KIND}`](node) {
      if (node.cases.every(({ test }) => test !== null)) context.report({ node: node.discriminant, messageId: 'open' });
    },
  }),
};
