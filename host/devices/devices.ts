import type { Services, ServiceSetting } from '../embed/services.js';
import { audioServices } from './audio.js';
import { screenServices } from './screen.js';

/** The services that every platform has, since they only compute. */
export function deviceServices(setting: Pick<ServiceSetting, 'readFile' | 'showFrame' | 'onTrack'>): Services {
  return { ...screenServices(setting), ...audioServices(setting) };
}
