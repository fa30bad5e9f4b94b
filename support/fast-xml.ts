// fast-xml-parser and its builder. Their CommonJS builds are one file each, and load in a fraction of the time.
import type Builder from 'fast-xml-builder';
import type * as Parser from 'fast-xml-parser';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

// Each loads when it is first needed, as many a capture holds no XML.
export const xmlParsers = (): typeof Parser => require('fast-xml-parser') as typeof Parser;

export function xmlBuilder(...options: ConstructorParameters<typeof Builder>): InstanceType<typeof Builder> {
  return new (require('fast-xml-builder') as { default: typeof Builder }).default(...options);
}
