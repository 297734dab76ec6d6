package main

import "runtime/debug"

// version is set for a release with -ldflags "-X main.version=v1.2.3".
var version string

// buildVersion falls back on what the Go tool recorded: a tag or a commit.
func buildVersion() string {
	if version != "" {
		return version
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" && build.Main.Version != "(devel)" {
		return build.Main.Version
	}
	return "devel"
}
