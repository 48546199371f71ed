// The parts of MCP that the proxy reads and writes. A client of revision 2026-07-28 or later states its capabilities in
// each request, and is asked a question through the result. An earlier one states them in `initialize`, and is sent a
// request.
import { isRecord } from '../../host/embed/options.js';
import { demandDistinctKeys, type Members, membersOf, objectText } from './members.js';

const CAPABILITIES = 'io.modelcontextprotocol/clientCapabilities';

export const PARSE_ERROR = -32700;
export const INVALID_REQUEST = -32600;

export interface Capabilities {
  readonly elicitation?: { readonly form?: unknown; readonly url?: unknown } | null;
}

/** Nothing in it is checked, so every part may be of another type. */
export interface Message {
  readonly id?: unknown;
  readonly method?: unknown;
  readonly result?: Answer;
  readonly params?: {
    readonly name?: unknown;
    readonly arguments?: unknown;
    readonly requestId?: unknown;
    readonly requestState?: unknown;
    readonly inputResponses?: Readonly<Record<string, Answer | undefined>>;
    readonly capabilities?: Capabilities;
    readonly _meta?: { readonly [CAPABILITIES]?: Capabilities };
  };
}

export interface Answer {
  readonly action?: unknown;
}

export interface Call {
  readonly text: string;
  readonly message: Message;
  readonly members: Members;
  readonly params: Members;
  /** What the policy gets. */
  readonly action: string;
  /** Set for a client of the later kind. */
  readonly capabilities: Capabilities | undefined;
}

export function callOf(text: string, message: Message, members: Members): Call {
  if (typeof message.params?.name !== 'string') throw new Error('tools/call needs the name of a tool');
  const params = membersOf(members.get('params') as string, ['name', 'arguments']);
  if (isRecord(message.params.arguments)) demandDistinctKeys(message.params.arguments as object);
  const action = objectText([
    ['tool_name', params.get('name')],
    ['tool_input', params.get('arguments') ?? '{}'],
  ]);
  return { text, message, members, params, action, capabilities: message.params._meta?.[CAPABILITIES] };
}

/** An empty `elicitation` means forms. */
export function showsForms(capabilities: Capabilities | undefined): boolean {
  const elicitation = capabilities?.elicitation;
  return Boolean(elicitation && (elicitation.form !== undefined || elicitation.url === undefined));
}

/** A form without fields, which the user accepts or declines. */
export function question({ message }: Call, reason: string): object {
  const text = `Allow the tool ${JSON.stringify(message.params?.name)}? ${reason}`;
  return {
    method: 'elicitation/create',
    params: { message: text, requestedSchema: { type: 'object', properties: {} } },
  };
}

/** `id` is JSON text. */
export function response(id: string, kind: 'result' | 'error', body: object): string {
  return `{"jsonrpc":"2.0","id":${id},"${kind}":${JSON.stringify(body)}}`;
}

export function toolError({ capabilities }: Call, text: string): object {
  return { ...(capabilities && { resultType: 'complete' }), content: [{ type: 'text', text }], isError: true };
}

/** `retry` without the answer to our question, and with whatever `asked` carried for the server in its place. */
export function withoutAnswer(retry: Call, asked: Call): string {
  const params = new Map<string, string | undefined>(retry.params);
  for (const key of ['inputResponses', 'requestState']) params.set(key, asked.params.get(key));
  return objectText(new Map(retry.members).set('params', objectText(params)));
}
