// fast-xml-parser and its builder. Their CommonJS builds are one file each, and load in a fraction of the time.
import type Builder from 'fast-xml-builder';
import type * as Parser from 'fast-xml-parser';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

// eslint-disable-next-line @typescript-eslint/no-deprecated -- the validator's successor is another package
export const { XMLParser, XMLValidator } = require('fast-xml-parser') as typeof Parser;
export const XMLBuilder = (require('fast-xml-builder') as { default: typeof Builder }).default;
