// The services that Node gives the monomers that wait. Each family loads its module when it is first asked.
import type { ServiceProvider } from '../embed/services.js';

const FAMILIES: readonly ServiceProvider[] = [];

export const nodeServices: ServiceProvider = (permissions) =>
  Object.assign({}, ...FAMILIES.map((family) => family(permissions)));
