// The process in which the language server's requests are answered.
import { serve } from '../../host/pool/serve.js';
import { type Feature, FEATURES } from './features.js';
import { type OpenDocument, Workspace } from './workspace.js';

export interface Job {
  feature: Feature;
  /** Those of the request that the feature answers. */
  params: unknown;
  document: OpenDocument;
  others: OpenDocument[];
  folders: string[];
}

serve(({ feature, params, document, others, folders }: Job) =>
  FEATURES[feature](new Workspace(document, others, folders), params as never),
);
