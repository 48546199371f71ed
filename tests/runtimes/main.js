import { tryApi } from './use-api.js';

console.log(tryApi());
