// SA sets in a Linux kernel. The keys are expanded here from TS 33.203 Annex I, with no code of the product.
import { createHmac } from 'node:crypto';
import type { SaSet } from '../../support/ipsec/sa-set.js';
import type { LinuxGuest } from './linux-guest.js';

/** In hexadecimal. `key` is the one on which the ICV rests, and `cipherKey` that of a separate cipher. */
export interface KernelKeys {
  key: string;
  salt?: string;
  cipherKey?: string;
}

export function annexI({ algorithms: { alg, ealg }, ...saSet }: SaSet): KernelKeys {
  const [ck, ik] = [saSet.ck.toString('hex'), saSet.ik.toString('hex')];
  // TS 33.220 B.2, with S = FC, P0, L0.
  const salt = (fc: string, p0: string, l0: string) =>
    createHmac('sha256', Buffer.from(ck + ik, 'hex'))
      .update(fc, 'hex')
      .update(p0, 'ascii')
      .update(l0, 'hex')
      .digest('hex')
      .slice(56);
  if (alg === 'aes-gmac') return { key: ik, salt: salt('58', 'AES_GMAC_SALT', '000d') };
  if (ealg === 'aes-gcm') return { key: ck, salt: salt('59', 'AES_GCM_SALT', '000c') };
  return {
    key: { 'hmac-sha-1-96': `${ik}00000000`, 'hmac-md5-96': ik }[alg],
    cipherKey: { 'aes-cbc': ck, 'des-ede3-cbc': ck + ck.slice(0, 16), null: undefined }[ealg],
  };
}

function transform({ algorithms: { alg, ealg } }: SaSet, { key, salt, cipherKey }: KernelKeys): string {
  if (alg === 'aes-gmac') return `aead rfc4543(gcm(aes)) 0x${key}${salt} 128`;
  if (ealg === 'aes-gcm') return `aead rfc4106(gcm(aes)) 0x${key}${salt} 128`;
  const hash = { 'hmac-sha-1-96': 'sha1', 'hmac-md5-96': 'md5' }[alg];
  const cipher = {
    'aes-cbc': `cbc(aes) 0x${cipherKey}`,
    'des-ede3-cbc': `cbc(des3_ede) 0x${cipherKey}`,
    null: 'ecb(cipher_null) ""',
  }[ealg];
  return `auth-trunc hmac(${hash}) 0x${key} 96 enc ${cipher}`;
}

/** The four SAs of TS 33.203 7.1, seen from the guest. Its policies admit nothing in the clear between their ports. */
export async function installInKernel(guest: LinuxGuest, saSet: SaSet, keys: KernelKeys): Promise<void> {
  const { local, remote } = saSet;
  const sas = [
    ['out', local, local.portC, remote, remote.portS, remote.spiS],
    ['out', local, local.portS, remote, remote.portC, remote.spiC],
    ['in', remote, remote.portC, local, local.portS, local.spiS],
    ['in', remote, remote.portS, local, local.portC, local.spiC],
  ] as const;
  const commands = sas.flatMap(([direction, from, sourcePort, to, destinationPort, spi]) => {
    const hosts = `src ${from.address} dst ${to.address}`;
    const sa = `${hosts} proto esp spi ${spi} reqid ${spi} mode transport`;
    return [
      `xfrm state add ${sa} replay-window 32 ${transform(saSet, keys)}`,
      ...['udp', 'tcp'].map(
        (protocol) =>
          `xfrm policy add ${hosts} proto ${protocol} sport ${sourcePort} dport ${destinationPort} dir ${direction} tmpl ${sa}`,
      ),
    ];
  });
  await guest.run('sh', '-c', 'printf "%s\\n" "$@" | ip -batch -', 'sh', ...commands);
  await guest.listen(local.address, local.portS);
}

/** What the kernel has counted on one of its inbound SAs. */
export async function countersOf(guest: LinuxGuest, { local, remote }: SaSet, spi: number) {
  const sa = `src ${remote.address} dst ${local.address} proto esp spi ${spi}`;
  const text = await guest.run('ip', '-statistics', 'xfrm', 'state', 'get', ...sa.split(' '));
  return {
    accepted: Number(/lifetime current:\s+\d+\(bytes\), (\d+)\(packets\)/.exec(text)[1]),
    integrityFailures: Number(/ failed (\d+)/.exec(text)[1]),
  };
}
