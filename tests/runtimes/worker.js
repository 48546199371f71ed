// A Cloudflare Worker may generate code while it starts, and not during a request.
import { newProgram, tryApi } from './use-api.js';

const [warm, cold] = [newProgram(), newProgram()];
warm.call('sum', [1_000_000]);

export default {
  fetch: () => new Response([tryApi(warm), tryApi(cold), tryApi()].join()),
};
