// Editors read this file as text, so each name and regular expression is a literal.
import { defineParameterType } from '@cucumber/cucumber';
import { SECURITY_MECHANISMS } from '../support/bench/bench.js';
import { SECURITY_NAMES } from '../support/simulator/settings.js';

const useForSnippets = false;

defineParameterType({ name: 'step', regexp: /\d+[A-Za-z]?/, useForSnippets });
defineParameterType({
  name: 'steps',
  regexp: /\d+[A-Za-z]?(?:(?:, | and )\d+[A-Za-z]?)*/,
  transformer: (text) => text.split(/, | and /),
  useForSnippets,
});
defineParameterType({ name: 'number', regexp: /\d{1,9}/, transformer: Number, useForSnippets });
defineParameterType({
  name: 'security',
  regexp: /IMS security|SIP Digest|GIBA/,
  transformer: (text) => SECURITY_MECHANISMS.find((security) => SECURITY_NAMES[security] === text),
  useForSnippets,
});
defineParameterType({ name: 'annex', regexp: /C\.2[ab]?/, useForSnippets });
defineParameterType({
  name: 'algorithm',
  regexp: /HMAC-MD5-96|HMAC-SHA-1-96/,
  transformer: (text) => text.toLowerCase(),
  useForSnippets,
});
defineParameterType({
  name: 'failure',
  regexp: /403 Forbidden|408 Request Timeout|500 Server Internal Error|504 Server Time-out/,
  transformer: (text) => Number.parseInt(text),
  useForSnippets,
});
defineParameterType({
  name: 'cipher',
  regexp: /3DES-CBC|AES-CBC/,
  transformer: (text) => (text === 'AES-CBC' ? 'aes-cbc' : 'des-ede3-cbc'),
  useForSnippets,
});
defineParameterType({ name: 'state', regexp: /full|partial/, useForSnippets });
defineParameterType({ name: 'message', regexp: /REGISTER|SUBSCRIBE|INVITE|ACK|BYE|200 OK/, useForSnippets });
defineParameterType({ name: 'sent', regexp: /NOTIFY|401 Unauthorized|200 OK/, useForSnippets });
defineParameterType({
  name: 'associations',
  regexp: /existing|newly established|new|temporary|old or the new/,
  useForSnippets,
});
defineParameterType({
  name: 'table',
  regexp:
    /default message A\.1\.1, condition A(?:1|2|3|14|15)|default message A\.1\.1 for an initial registration|default message A\.1\.4|generic_re_REGISTER without TS24229-5\.1-187|default message A\.3\.1|generic_(?:REGISTER|re_REGISTER|Auth_REGISTER|de_REGISTER|SUBSCRIBE|re_SUBSCRIBE|INVITE|ACK|BYE|200-BYE|200-NOTIFY)/,
  useForSnippets,
});
