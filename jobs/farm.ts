import { Queues } from './queue/queues.js';
import { readSettings, type Settings } from './settings.js';
import { Database } from './store/database.js';

/** A node's hold on a farm. */
export interface Farm {
  readonly settings: Settings;
  readonly database: Database;
  readonly queues: Queues;
  close(): Promise<void>;
}

/** Connects to the database and the queue, or throws a `FarmError` that says which of them failed. */
export async function openFarm(settings: Settings = readSettings()): Promise<Farm> {
  const database = await Database.open(settings);
  try {
    const queues = await Queues.open(settings, database);
    return { settings, database, queues, close: () => queues.close().finally(() => database.close()) };
  } catch (error) {
    await database.close();
    throw error;
  }
}

export async function withFarm<T>(work: (farm: Farm) => Promise<T>, settings?: Settings): Promise<T> {
  const farm = await openFarm(settings);
  try {
    return await work(farm);
  } finally {
    await farm.close();
  }
}
