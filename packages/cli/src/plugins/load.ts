/** Adds outside plugins to the standard ones. */
import { pathToFileURL } from 'node:url';
import { API_VERSION, blaming, InputError, type Plugin, type Registry } from '@lapse/core';
import { didYouMean } from '@lapse/tensor';
import { KINDS } from '../run-file/sections.js';
import { standardRegistry } from '../standard-plugins.js';
import { describeThrown, guardPlugin } from './guard.js';
import { locatePlugin } from './locate.js';

export interface Installed {
  readonly registry: Registry;
  /** The outside plugins, each with the absolute path of its module. */
  readonly outside: readonly { readonly name: string; readonly path: string }[];
}

function pluginIn(module: { default?: unknown }): Plugin {
  const plugin = module.default as Partial<Plugin> | undefined;
  if (typeof plugin?.name !== 'string' || plugin.apiVersion === undefined) {
    throw new InputError('its default export must be made by definePlugin({ name, components })');
  }
  // Another version may have another layout; the registry refuses it by that cause.
  if (plugin.apiVersion !== API_VERSION) return { ...(plugin as Plugin), components: [] };
  if (!Array.isArray(plugin.components)) throw new InputError('it has no list of components');
  for (const each of plugin.components as Plugin['components']) {
    if (typeof each !== 'function' || typeof each.create !== 'function' || !each.options?.shape) {
      throw new InputError('each of its components must be made by component({ kind, name, … })');
    }
    if (!KINDS.includes(each.kind)) {
      const hint = didYouMean(String(each.kind), KINDS) || `; choose from ${KINDS.join(', ')}`;
      throw new InputError(`"${each.name}" has the unknown kind "${each.kind}"${hint}`);
    }
  }
  return plugin as Plugin;
}

/** `given` are package names, or paths from `folder`. */
export async function loadPlugins(given: readonly string[] = [], folder = '.'): Promise<Installed> {
  const registry = standardRegistry();
  const known = new Set(registry.list().map((each) => registry.pluginOf(each)));
  const outside: { name: string; path: string }[] = [];
  for (const [at, each] of given.entries()) {
    let [path, plugin]: [string?, Plugin?] = [];
    try {
      path = locatePlugin(each, folder);
      plugin = pluginIn(await import(pathToFileURL(path).href));
    } catch (thrown) {
      const message = `plugin "${each}" cannot be loaded: ${describeThrown(thrown)}`;
      throw new InputError(message, [['plugins', at]]);
    }
    if (known.has(plugin)) continue;
    known.add(plugin);
    blaming(['plugins', at], () => registry.add(guardPlugin(plugin as Plugin)));
    outside.push({ name: plugin.name, path });
  }
  return { registry, outside };
}
