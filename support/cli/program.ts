// Each command loads its own code, so that a short one starts fast.
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { ABOUT_KEYS, type About } from '../bench/about.js';
import type { Bench } from '../bench/bench.js';
import { UsageError } from '../errors.js';
import { SUITE_VERSION } from '../package.js';
import { printable, printableLines, suggestion } from '../text.js';
import type { InspectOptions } from './inspect.js';
import type { LabOptions, RunOptions } from './run.js';
import type { Topic } from './topics.js';
import { TOPICS } from './topics.js';
import type { runUe } from './ue.js';
import { writeUserFile } from './write-file.js';

const print = (line: string): void => void process.stdout.write(`${line}\n`);
const warn = (line: string): void => void process.stderr.write(`${line}\n`);

const readBench = async (file: string): Promise<Bench> => (await import('../runner/read-bench.js')).readBench(file);

function smallNumber(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 to 999.');
  return Number(text);
}

function shard(text: string): string {
  const [, index = 1, total = 0] = (/^([1-9]\d*)\/([1-9]\d*)$/.exec(text) ?? []).map(Number);
  if (index > total) throw new InvalidArgumentError('Write I/N with I from 1 to N, such as 2/3.');
  return text;
}

function about(text: string, earlier: About | undefined): About {
  const [key = '', ...rest] = text.split('=');
  const value = rest.join('=').trim();
  if (!value) throw new InvalidArgumentError('Write KEY=VALUE, such as firmware=1.2.');
  if (!(ABOUT_KEYS as string[]).includes(key)) {
    throw new InvalidArgumentError(`The keys are ${ABOUT_KEYS.join(', ')}.${suggestion(key, ABOUT_KEYS)}`);
  }
  return { ...earlier, [key]: value };
}

const repeatable = (flags: string, description: string): Option =>
  new Option(flags, `${description}; may be repeated`).argParser((value: string, earlier: string[] | undefined) => [
    ...(earlier ?? []),
    value,
  ]);
const featuresOption = (): Option => repeatable('--features <dir>', "add a lab's own feature files");
const historyOption = (): Option =>
  new Option('--history <file>', "add to Allure's history in this file, and show its trends");
const importOption = (): Option => repeatable('--import <path>', "add a lab's own step definitions and hooks");

const program = new Command('ims-conformance')
  .description('Conformance tests for IMS User Equipment (UE).')
  .version(SUITE_VERSION)
  .showHelpAfterError('"ims-conformance help" lists the commands and their options.')
  .addHelpText(
    'after',
    '\nExit status: 0 all PASS, 1 any FAIL, 2 a usage error or nothing to run, 3 INCONC without FAIL.',
  )
  .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
  .exitOverride();

program
  .command('run')
  .description('run test cases, by default all, and write the reports')
  .argument('[cases...]', 'such as 11.2 or UE-RG-B-3-AKA; or feature files and folders, as PATH[:LINE]')
  .option('--bench <file>', 'the bench file of a real UE; without it, the reference UE on a simulated clock')
  .option('--out <dir>', 'the folder for the results; by default a new one under reports/')
  .option('--tags <expression>', 'only scenarios with these tags, such as "@ts24.229:5.1.1.5A and not @own"')
  .option('--name <text>', 'only scenarios with this text in their name')
  .option('--fault <name>', 'give the reference UE a fault')
  .option('--about <key=value>', `for the reports: ${ABOUT_KEYS.join(', ')}; may be repeated`, about)
  .option('--no-html', 'skip the HTML pages')
  .option('--parallel <n>', 'run scenarios in this many processes; not with --bench', smallNumber)
  .option('--shard <i/n>', 'run only one share of the scenarios', shard)
  .option('--balance', 'with --shard: share the scenarios by their expected time')
  .option('--dry-run', 'print the plan and its time on a real bench, and send nothing')
  .option('--quick', 'end a scenario as soon as its verdict can only be FAIL')
  .option('--repeat <n>', 'run each scenario this many times', smallNumber)
  .option('--rerun <dir>', 'run what was FAIL or INCONC in that folder, and keep its other results')
  .addOption(historyOption())
  .addOption(featuresOption())
  .addOption(importOption())
  .action(async (cases: string[], options: RunOptions) => {
    process.exitCode = await (await import('./run.js')).run(cases, options, process.stdout);
  });

program
  .command('list')
  .description('list the test cases, checks, faults, step phrases or requirements')
  .addArgument(new Argument('[what]').choices(TOPICS).default('cases'))
  .addOption(featuresOption())
  .addOption(importOption())
  .action(async (topic: Topic, lab: LabOptions) => {
    await (await import('./list.js')).list(topic, lab, print);
  });

program
  .command('init')
  .description('write a commented bench file')
  .argument('[file]', 'never overwritten', 'bench.yaml')
  .action(async (file: string) => {
    const { BENCH_TEMPLATE } = await import('../bench/template.js');
    // It is going to hold keys.
    const path = writeUserFile(file, BENCH_TEMPLATE, { flag: 'wx', mode: 0o600 });
    print(printable(`Wrote ${path}. Edit it, then try: ims-conformance doctor --bench ${file}`));
  });

program
  .command('doctor')
  .description("check this machine's address, ports and privileges for a bench")
  .requiredOption('--bench <file>', 'the bench file')
  .action(async ({ bench }: { bench: string }) => {
    process.exitCode = await (await import('./doctor.js')).doctor(await readBench(bench), print);
  });

program
  .command('ue')
  .description('run the reference UE on the real network, to prove a bench')
  .requiredOption('--bench <file>', 'the bench file')
  .option('--fault <name>', 'give it a fault')
  .option(
    '--security <mechanism>',
    'ims-aka, sip-digest or giba; by default $IMS_SECURITY, then the first of the bench',
  )
  .option('--transport <transport>', 'udp, tcp or auto')
  .option('--address <address>', 'its own address; by default ue.address, then the one that reaches the SS')
  .option('--pid-file <file>', 'write its process id here; SIGUSR2 makes it de-register')
  .option('--commands <file>', 'obey each line appended to this file: call URI, hang-up or deregister')
  .action(async ({ bench, ...options }: { bench: string } & Parameters<typeof runUe>[1]) => {
    process.exitCode = await (await import('./ue.js')).runUe(await readBench(bench), options, print);
  });

program
  .command('report')
  .description('build the reports again from one run folder, or merge several')
  .argument('<dirs...>')
  .option('--out <dir>', 'by default the one folder itself, or for several a new one under reports/')
  .option('--no-html', 'skip the HTML pages')
  .addOption(historyOption())
  .action(async (folders: string[], options: { out?: string; html: boolean; history?: string }) => {
    process.exitCode = await (await import('./report.js')).report(folders, options, process.stdout);
  });

program
  .command('compare')
  .description('list the verdicts, findings and timings that changed; exit 1 if a scenario got worse')
  .argument('<old>', 'the folder of a run')
  .argument('<new>', 'the folder of a later run')
  .action(async (old: string, current: string) => {
    process.exitCode = (await import('./campaign/compare.js')).compare(old, current, print);
  });

program
  .command('review')
  .description('write test cases, by default all, as one HTML document for a reviewer')
  .argument('[cases...]', 'as for run')
  .option('--tags <expression>', 'only scenarios with these tags')
  .option('--out <file>', 'the file to write', 'reports/review.html')
  .addOption(featuresOption())
  .addOption(importOption())
  .action(async (cases: string[], options: LabOptions & { tags?: string; out: string }) => {
    const page = await (await import('./review.js')).review(cases, options);
    print(printable(`Wrote ${writeUserFile(options.out, page)}`));
  });

program
  .command('inspect')
  .description('judge saved traffic: SIP messages in a log or other text, or a pcap or pcapng file')
  .argument('<file>', 'or - for standard input')
  .option('--bench <file>', "the UE's identities, capabilities and keys")
  .option('--profile <profile>', 'annex-a or ipv6-ready')
  .option('--json', 'print JSON', false)
  .option('--html <file>', 'also write the findings and ladders as one page')
  .option('--full', 'shorten no ladder and no list of frames', false)
  .action(async (file: string, options: Omit<InspectOptions, 'bench'> & { bench?: string }) => {
    const bench = options.bench === undefined ? undefined : await readBench(options.bench);
    process.exitCode = await (await import('./inspect.js')).inspect(file, { ...options, bench }, { print, warn });
  });

export async function main(): Promise<void> {
  // A reader that has gone, as after `| head`, must not cost a run its reports.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  // Node's own status for a crash is 1, which would read as FAIL.
  process.on('uncaughtException', (error: unknown) => {
    warn(
      printableLines(
        `ims-conformance met an error of its own:\n${error instanceof Error ? (error.stack ?? '') : String(error)}`,
      ),
    );
    process.exit(3);
  });

  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof UsageError) warn(printableLines(error.message));
    else if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
  }
}
