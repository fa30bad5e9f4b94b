import { execFile, execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { scenariosIn } from './real-bench.js';
import { dissect, messagesOf } from './wire.js';

const SCRIPT = fileURLToPath(new URL('../../examples/ipv6-ready-lab/lab.sh', import.meta.url));
const UE = '3ffe:501:ffff:1000::1000';
const ip = (...args) => execFileSync('ip', args, { encoding: 'utf8' });
const machine = () => [ip('-brief', 'address'), ip('-6', 'route'), readFileSync('/etc/resolv.conf', 'utf8')];

describe.concurrent('the IPv6 Ready lab', () => {
  it.for([
    ['ra', 64, ['DHCPINFORMATION-REQUEST']],
    ['dhcpv6', 128, ['DHCPSOLICIT', 'DHCPADVERTISE', 'DHCPREQUEST', 'DHCPREPLY']],
  ])('passes UE-RG-B-3-AKA with an address from %s', async ([mode, prefixlen, dhcp], { onTestFinished }) => {
    const name = `ims-lab-${randomBytes(4).toString('hex')}`;
    const lab = (...args) => promisify(execFile)(SCRIPT, args, { env: { ...process.env, IMS_LAB: name } });
    const out = mkdtempSync(join(tmpdir(), 'lab-'));
    onTestFinished(async () => {
      await lab('down');
      rmSync(out, { recursive: true });
    });
    const before = machine();

    await lab('up', mode);
    await lab('run', '--out', out, '--no-html').catch((error) => expect.fail(error.stdout + error.stderr));
    const scenarios = scenariosIn(out);
    expect(scenarios).toMatchObject([{ case: 'UE-RG-B-3-AKA', verdict: 'PASS' }]);
    const keys = join(out, 'captures', scenarios[0].id);
    const frames = await dissect(join(keys, 'wire.pcapng'), keys);
    expect(messagesOf(frames.filter(({ spi, sound }) => spi && sound))).toHaveLength(14);

    const [{ addr_info: addresses }] = JSON.parse(ip('-json', '-n', `${name}-ue`, 'address', 'show', 'eth0'));
    expect(addresses.filter(({ scope }) => scope === 'global')).toMatchObject([
      { local: UE, prefixlen, dynamic: true },
    ]);
    const state = `/run/${name}.ipv6-ready`;
    const log = readFileSync(join(state, 'core.log'), 'utf8');
    expect([...new Set(log.match(/DHCP[A-Z-]+(?=\()/g))]).toEqual(dhcp);
    expect(log).toMatch(/option: 21 \S+ +p\.a1\.under\.test\.com/);
    expect(log).toContain(`query[AAAA] p.a1.under.test.com from ${UE}`);

    const servers = ['ue', 'r1', 'core'].flatMap((role) => ip('netns', 'pids', `${name}-${role}`).match(/\d+/g) ?? []);
    expect(servers).toHaveLength(2);
    await lab('down');
    expect(servers.filter((pid) => existsSync(`/proc/${pid}/ns/net`))).toEqual([]);
    expect(ip('netns')).not.toContain(name);
    expect(existsSync(state)).toBe(false);
    expect(machine()).toEqual(before);
  });
});
