// semver, bundled as a chunk that loads when needed, so that it is not a run-time dependency.
export { compare, gt, intersects, lte, major, prerelease, satisfies, valid, validRange } from 'semver';
