// Passes a script's call from a worker to its tool server, and tells the client of it.
import type { CallOptions } from '../toolbox/connection.js';
import type { ToolAnswer, ToolCall } from '../toolbox/script.js';
import { plain } from '../toolbox/text.js';
import type { Toolbox } from '../toolbox/toolbox.js';
import type { Reporter } from './notifications.js';

export async function relay(
  toolbox: Toolbox,
  call: ToolCall,
  options: CallOptions,
  reporter: Reporter,
): Promise<ToolAnswer> {
  const name = call.function;
  reporter.progress(`calling ${name}`);
  reporter.log('info', `calling ${name}`);
  const onProgress = (message: string): void => reporter.progress(`${name}: ${plain(message)}`);
  const answer = await toolbox.call(call, { ...options, onProgress });
  if ('code' in answer) reporter.log('warning', `${name}: ${answer.code}: ${answer.message}`);
  return answer;
}
