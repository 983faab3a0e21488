/** What a process that runs variants, and the one that started it, tell each other. */
import type { Attempt, KeyPath, Variant } from '@lapse/core';
import type { EngineOptions } from '@lapse/kernels/node';
import type { PortableRunFile } from '../run-file/run-file.js';

export interface Briefing {
  readonly file: PortableRunFile;
  readonly backend: EngineOptions['backend'];
}

/** After the briefing. */
export type Order = { readonly variant: Variant } | { readonly stop: string };

export interface Fault {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly paths?: readonly KeyPath[];
}

export type Report =
  | { readonly progress: number }
  | { readonly notice: string }
  | { readonly attempt: Attempt }
  | { readonly fault: Fault };
