import { readdirSync, readFileSync } from 'node:fs';
import type { SipMessage } from '../../support/sip/message.js';
import { parseMessage } from '../../support/sip/parser.js';

const FOLDER = new URL('../fixtures/ue-messages/', import.meta.url);

export const SAMPLES = readdirSync(FOLDER)
  .filter((name) => name.endsWith('.sip'))
  .map((name) => ({ name, bytes: readFileSync(new URL(name, FOLDER)) }));

/** By the number that begins its name. */
export const sample = (number: string): Buffer => SAMPLES.find(({ name }) => name.startsWith(number)).bytes;

export function parse(input: string | Buffer): SipMessage {
  const message = parseMessage(Buffer.from(input));
  if ('refused' in message) throw new Error(`The message was refused as ${message.refused}.`);
  return message;
}

export const REQUEST_LINE = 'REGISTER sip:ims.example SIP/2.0';
export const registerText = (...lines: string[]): string => [REQUEST_LINE, ...lines, '', ''].join('\r\n');
export const register = (...lines: string[]): SipMessage => parse(registerText(...lines));
