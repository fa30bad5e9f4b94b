// Whether the time to read and judge a hostile message is linear in its size.
import { judge } from '../../dist/support/conformance/check.js';
import { NO_HISTORY } from '../../dist/support/registration/history.js';
import { defaultChecks } from '../../dist/support/conformance/tables/index.js';
import { openEsp, sealEsp } from '../../dist/support/ipsec/esp.js';
import { expandKeys } from '../../dist/support/ipsec/keys.js';
import { Framer } from '../../dist/support/sip/framer.js';
import { quantile } from './tools.js';

const [SMALL, LARGE, SEGMENT] = [6000, 60_000, 100];
/** Linear gives 10 and quadratic 100. */
const MOST_GROWTH = 20;
const HEADERS = ['Via', 'From', 'Contact', 'Authorization', 'Security-Client', 'Supported', 'P-Access-Network-Info'];
const UNITS = [' ', ',', ';', '"', '<', '\\', 'a', ';a=b', ',<sip:N>', ',ipsec-3gpp;spi-c=N'];
const keys = expandKeys({ alg: 'hmac-sha-1-96', ealg: 'aes-cbc' }, Buffer.alloc(16), Buffer.alloc(16));
let serial = 0;

/** N becomes a new number each time, so that no cache helps. */
function hostile(header, unit, size) {
  let value = '';
  while (value.length < size) value += unit.replace('N', () => `h${serial++}`);
  return Buffer.from(`REGISTER sip:a SIP/2.0\r\n${header}: Digest ${value}x\r\nContent-Length: 0\r\n\r\n`);
}

function milliseconds(bytes) {
  const packet = sealEsp(keys, { spi: 256, sequence: 1 }, { protocol: 6, payload: bytes });
  const start = performance.now();
  const { payload } = openEsp(keys, packet).content;
  const framer = new Framer();
  let message;
  for (let at = 0; at < payload.length; at += SEGMENT) [message] = framer.push(payload.subarray(at, at + SEGMENT));
  const scope = { profile: 'annex-a', security: 'ims-aka', purpose: 'initial' };
  const subject = { ...scope, message, history: NO_HISTORY, ue: { capabilities: [] } };
  for (const check of defaultChecks(subject)) judge(check, subject);
  return performance.now() - start;
}

export function parsing() {
  const median = (...shape) =>
    quantile(
      Array.from({ length: 5 }, () => milliseconds(hostile(...shape))),
      0.5,
    );
  const pairs = HEADERS.flatMap((header) =>
    UNITS.map((unit) => [SMALL, LARGE].map((size) => median(header, unit, size))),
  );
  const growth = Math.max(...pairs.map(([small, large]) => large / small));
  const slowest = Math.max(...pairs.map(([, large]) => large));
  const text = `time ×${growth.toFixed(1)} at the worst of ${pairs.length} shapes; the slowest takes ${slowest.toFixed(0)} ms`;
  return [['6 to 60 kB of hostile input', text, growth <= MOST_GROWTH]];
}
