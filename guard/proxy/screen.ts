// Decides what becomes of each message from an MCP client. A `tools/call` reaches the server only if the policy allows
// it or the user approves it. A message that cannot be read for sure is refused, since the server might read a call
// in it. All else goes on as it came.
import { randomUUID } from 'node:crypto';
import { actionOf, goesAhead, type Judge } from '../../host/policy/judge.js';
import { reasonFor } from '../../host/policy/verdict.js';
import { cannotAsk, parsedOrUndefined } from '../protocols.js';
import { elementsOf, membersOf } from './members.js';
import * as Mcp from './messages.js';

const MAX_OPEN_QUESTIONS = 100;

export interface Routes {
  toServer(text: string): void;
  toClient(text: string): void;
}

interface Question {
  readonly call: Mcp.Call;
  readonly reason: string;
}

export class Screen {
  /** Starts the name of each question, and so tells its answer from those that are meant for the server. */
  private readonly prefix = `brikc-guard-${randomUUID()}-`;
  private readonly questions = new Map<string, Question>();
  private asked = 0;
  private capabilities: Mcp.Capabilities | undefined;

  constructor(
    private readonly judge: Judge,
    private readonly explain: boolean,
    private readonly routes: Routes,
  ) {}

  receive(line: string): void {
    if (line.trim() === '') return;
    const value = parsedOrUndefined(line);
    if (value === undefined) return this.refuseLine('is not JSON');
    // In valid JSON a CR is white space, but some servers would start a new message there.
    const text = line.replace(/\r(?!$)/g, ' ');
    if (Array.isArray(value)) this.receiveBatch(text, value);
    else this.receiveMessage(text, value, this.routes);
  }

  refuseLine(problem: string): void {
    this.routes.toClient(Mcp.response('null', 'error', { code: Mcp.PARSE_ERROR, message: `the message ${problem}` }));
  }

  private receiveBatch(text: string, values: unknown[]): void {
    const [passed, answered]: string[][] = [[], []];
    const routes: Routes = { toServer: (each) => passed.push(each), toClient: (each) => answered.push(each) };
    let elements: string[];
    try {
      elements = elementsOf(text);
    } catch {
      return this.refuseLine('nests too deeply');
    }
    elements.forEach((element, index) => this.receiveMessage(element, values[index], routes));
    if (elements.every((element, index) => element === passed[index])) this.routes.toServer(text);
    else if (passed.length > 0) this.routes.toServer(`[${passed.join(',')}]`);
    if (answered.length > 0) this.routes.toClient(`[${answered.join(',')}]`);
  }

  private receiveMessage(text: string, value: unknown, routes: Routes): void {
    const message = Object(value) as Mcp.Message;
    const { id, method, params } = message;
    let call: Mcp.Call | undefined;
    try {
      const members = membersOf(text, ['method', 'params']);
      if (method !== undefined && typeof method !== 'string') throw new Error('its method is not a string');
      if (method === 'tools/call') call = Mcp.callOf(text, message, members);
    } catch (thrown) {
      const error = { code: Mcp.INVALID_REQUEST, message: `the message is refused: ${(thrown as Error).message}` };
      return routes.toClient(
        Mcp.response(typeof id === 'object' ? 'null' : JSON.stringify(id ?? null), 'error', error),
      );
    }
    if (call) return this.receiveCall(call, routes);
    if (method === undefined && this.isOurs(id)) {
      const question = this.take(id);
      if (question) this.settle(question.call, question.call.text, question, message.result, this.routes);
      return;
    }
    if (method === 'initialize') this.capabilities = params?.capabilities;
    if (method === 'notifications/cancelled') this.withdraw(params?.requestId);
    routes.toServer(text);
  }

  private receiveCall(call: Mcp.Call, routes: Routes): void {
    const { requestState, inputResponses } = call.message.params ?? {};
    if (!this.isOurs(requestState)) return this.decide(call, call.text, routes);
    const question = this.take(requestState);
    if (question?.call.action !== call.action) return this.fail(call, 'No question is open about this call.', routes);
    this.settle(call, Mcp.withoutAnswer(call, question.call), question, inputResponses?.approval, routes);
  }

  /** The policy decides again after a yes, since the time and the history have moved on. */
  private settle(
    call: Mcp.Call,
    text: string,
    { reason }: Question,
    answer: Mcp.Answer | undefined,
    routes: Routes,
  ): void {
    if (answer?.action === 'accept') this.decide(call, text, routes, reason);
    else this.fail(call, `The user did not approve this call: ${reason}`, routes);
  }

  private decide(call: Mcp.Call, text: string, routes: Routes, approved?: string): void {
    const judgement = this.judge(actionOf(call.action), { approved });
    if (goesAhead(judgement)) return routes.toServer(text);
    const why = reasonFor(judgement, this.explain);
    if (judgement.decision === 'block') return this.fail(call, why, routes);
    if (approved !== undefined)
      return this.fail(call, `The policy now has another question, so call again: ${why}`, routes);
    const isAlone = routes === this.routes && call.members.has('id');
    if (isAlone && Mcp.showsForms(call.capabilities ?? this.capabilities))
      this.ask({ call, reason: judgement.reason }, why);
    else this.fail(call, cannotAsk('this client', why), routes);
  }

  private ask(question: Question, why: string): void {
    if (this.questions.size >= MAX_OPEN_QUESTIONS) {
      const { call: oldest } = this.take(this.questions.keys().next().value as string) as Question;
      if (!oldest.capabilities) this.fail(oldest, 'The question about this call was not answered.', this.routes);
    }
    const { call } = question;
    const name = `${this.prefix}${++this.asked}`;
    this.questions.set(name, question);
    const request = Mcp.question(call, why);
    const result = { resultType: 'input_required', inputRequests: { approval: request }, requestState: name };
    if (call.capabilities) this.answer(call, result, this.routes);
    else this.routes.toClient(JSON.stringify({ jsonrpc: '2.0', id: name, ...request }));
  }

  /** A call that the client has given up must not run when the user answers later. */
  private withdraw(id: unknown): void {
    for (const [requestId, { call }] of this.questions) {
      if (call.message.id !== id) continue;
      this.questions.delete(requestId);
      const notice = { jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId } };
      if (!call.capabilities) this.routes.toClient(JSON.stringify(notice));
    }
  }

  private isOurs(name: unknown): name is string {
    return typeof name === 'string' && name.startsWith(this.prefix);
  }

  private take(name: string): Question | undefined {
    const question = this.questions.get(name);
    this.questions.delete(name);
    return question;
  }

  private fail(call: Mcp.Call, reason: string, routes: Routes): void {
    this.answer(call, Mcp.toolError(call, reason), routes);
  }

  private answer({ members }: Mcp.Call, result: object, routes: Routes): void {
    const id = members.get('id');
    if (id !== undefined) routes.toClient(Mcp.response(id, 'result', result));
  }
}
