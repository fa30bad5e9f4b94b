import type { Attachment, Globals, StepResult, TestResult, TestResultContainer } from 'allure-js-commons';
import type { Category, EnvironmentInfo } from 'allure-js-commons/sdk';
import type { Writer } from 'allure-js-commons/sdk/reporter';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { stringifyEnvInfo } from './sdk.js';

function attachmentsOf({ steps, attachments }: TestResult | StepResult, found: Attachment[] = []): Attachment[] {
  found.push(...attachments);
  for (const step of steps) attachmentsOf(step, found);
  return found;
}

/**
 * Where the SDK's runtime puts its files. The SDK's FileSystemWriter syncs each of hundreds of files to the disk,
 * although `report` can make them again, and keeps random names, so that the same records would give other files.
 */
export class ResultsWriter implements Writer {
  readonly #folder: string;
  /** By the SDK's name. An attachment waits for its result, after which it is named. */
  readonly #waiting = new Map<string, Buffer>();

  /** Empties the folder, because Allure reads every result that it finds. */
  constructor(folder: string) {
    this.#folder = folder;
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
  }

  writeAttachment(name: string, content: Buffer): void {
    this.#waiting.set(name, content);
  }

  writeAttachmentFromPath(name: string, path: string): void {
    this.writeAttachment(name, readFileSync(path));
  }

  writeResult(result: TestResult): void {
    for (const [index, attachment] of attachmentsOf(result).entries()) {
      const content = this.#waiting.get(attachment.source);
      if (content === undefined) throw new Error(`The attachment "${attachment.name}" has no content.`);
      this.#waiting.delete(attachment.source);
      attachment.source = `${result.uuid}-${index + 1}-attachment${extname(attachment.source)}`;
      this.#write(attachment.source, content);
    }
    this.#write(`${result.uuid}-result.json`, JSON.stringify(result));
  }

  /** The SDK leaves Latin-1 letters unescaped. Readers of a properties file differ on its encoding, but not on ASCII. */
  writeEnvironmentInfo(info: EnvironmentInfo): void {
    const escape = (letter: string): string => `\\u00${letter.charCodeAt(0).toString(16)}`;
    this.#write('environment.properties', `${stringifyEnvInfo(info).replace(/[\xa0-\xff]/g, escape)}\n`);
  }

  writeCategoriesDefinitions(categories: Category[]): void {
    this.#write('categories.json', JSON.stringify(categories));
  }

  writeGroup(group: TestResultContainer): void {
    this.#write(`${group.uuid}-container.json`, JSON.stringify(group));
  }

  writeGlobals(name: string, globals: Globals): void {
    this.#write(name, JSON.stringify(globals));
  }

  #write(name: string, content: string | Buffer): void {
    writeFileSync(join(this.#folder, name), content);
  }
}
