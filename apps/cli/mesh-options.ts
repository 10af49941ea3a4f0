import { Option, type Command } from 'commander';
import { readMeshesWith } from '../../jobs/inputs/meshes.js';
import { note } from './output.js';

export function addMeshOptions(command: Command): void {
  command
    .addOption(new Option('--strict', 'refuse a mesh that needs any mending').conflicts('repair'))
    .option('--repair', 'close the holes of a mesh')
    .hook('preAction', () => {
      const { strict, repair } = command.opts<{ strict?: boolean; repair?: boolean }>();
      readMeshesWith({ strict, repair, onMend: (message) => note(`brepfarm: ${message}`) });
    });
}
