export { versionCache } from './cache.js';
export { buildCommit, type Build } from './commits.js';
export { VersionError } from './errors.js';
export { requireFit } from './fit.js';
export { buildProject } from './projects.js';
export { compareVersions, installRelease, listReleases, resolveRelease, type Release } from './releases.js';
export { commitsBetween, resolveCommit, type Commit } from './repository.js';
