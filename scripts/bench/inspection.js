// `inspect` on a busy capture, against tshark and against a capture ten times as long.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { encodeIp } from '../../dist/support/packets/ip.js';
import { encodePcapng } from '../../dist/support/packets/pcapng.js';
import { encodeSegment } from '../../dist/support/packets/segment.js';
import { folderWith, MAIN, median, PEAK_MEMORY } from './tools.js';

const [REGISTERS, RUNS] = [1300, 5];
const MOST = { timesTshark: 3, lines: 300, growth: 10 };
const UE = { address: '198.51.100.2', port: 5060 };
const REGISTRAR = { address: '198.51.100.1', port: 5060 };

function exchange(method, number) {
  const echoed = (toTag) => [
    `Via: SIP/2.0/UDP ${UE.address}:5060;branch=z9hG4bK${method[0]}${number}`,
    `From: <sip:u@example.com>;tag=${number}`,
    `To: <sip:u@example.com>${toTag}`,
    `Call-ID: m${number}`,
    `CSeq: 1 ${method}`,
  ];
  const own = ['Max-Forwards: 70', `Contact: <sip:u@${UE.address}>`, 'Expires: 300'];
  return [
    [UE, REGISTRAR, [`${method} sip:example.com SIP/2.0`, ...echoed(''), ...own]],
    [REGISTRAR, UE, ['SIP/2.0 200 OK', ...echoed(';tag=n1')]],
  ];
}

/** Each second, a REGISTER with the same two faults, an OPTIONS, and their responses. */
function busyCapture(registers) {
  const frames = Array.from({ length: registers }, (_, at) => [...exchange('REGISTER', at), ...exchange('OPTIONS', at)])
    .flat()
    .map(([source, destination, lines], index) => {
      const payload = Buffer.from([...lines, 'Content-Length: 0', '', ''].join('\r\n'));
      const bytes = encodeIp(encodeSegment({ source, destination, payload }));
      return { epochTime: 1e12 + 250 * index, direction: source === UE ? 'in' : 'out', bytes };
    });
  return join(folderWith({ 'busy.pcapng.gz': gzipSync(encodePcapng(frames)) }), 'busy.pcapng.gz');
}

/** The shell's `times` gives the CPU time of its children, which other work on the machine disturbs least. */
function measure(command, statuses) {
  const start = performance.now();
  const script = '"$@"; status=$?; times >&2; exit $status';
  const { status, stdout, stderr } = spawnSync('sh', ['-c', script, 'sh', ...command], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;
  if (!statuses.includes(status)) throw new Error(`${command[0]} ended with status ${status}:\n${stderr}`);
  const times = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return {
    seconds,
    cpu: times.reduce((sum, [, minutes, rest]) => sum + 60 * Number(minutes) + Number(rest), 0),
    lines: stdout.split('\n').length - 1,
    megabytes: (Number(/peak (\d+)/.exec(stderr)?.[1]) * 1024) / 1e6,
  };
}

const inspect = (file, ...flags) => measure([process.execPath, ...flags, MAIN, 'inspect', file], [0, 1]);

/** BUSY_CAPTURE names another file for the comparison with tshark. */
export function inspection() {
  const [short, long] = [REGISTERS, 10 * REGISTERS].map(busyCapture);
  const file = process.env.BUSY_CAPTURE ?? short;
  // The first run fills the cache of compiled code.
  const { lines } = inspect(file);
  const pairs = Array.from({ length: RUNS }, () => [inspect(file), measure(['tshark', '-r', file, '-Y', 'sip'], [0])]);
  const [ours, theirs] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const against = (name) => {
    const [own, other] = [median(ours, name), median(theirs, name)];
    return [
      `${own.toFixed(2)} s, ×${(own / other).toFixed(1)} of tshark's ${other.toFixed(2)} s`,
      own <= MOST.timesTshark * other,
    ];
  };
  const [small, large] = [short, long].map((each) => inspect(each, '--import', PEAK_MEMORY));
  const [time, memory] = ['cpu', 'megabytes'].map((name) => large[name] / small[name]);
  const growth = `CPU time ×${time.toFixed(1)} to ${large.cpu.toFixed(1)} s, memory ×${memory.toFixed(1)} to ${large.megabytes.toFixed(0)} MB`;
  return [
    ['inspect on a busy capture, elapsed', ...against('seconds')],
    ['inspect on a busy capture, CPU time', ...against('cpu')],
    ['inspect on a busy capture, output', `${lines} lines`, lines <= MOST.lines],
    ['inspect on ten times the capture', growth, time <= MOST.growth && memory <= MOST.growth],
  ];
}
