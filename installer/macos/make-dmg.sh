#!/bin/sh
# Sign the application and put it in a disk image, after `python3 installer/launch.py bundle`. UNTESTED.
# With no argument the signature is ad hoc, which serves on this Mac alone; pass a Developer ID for others.
set -eu
dist=$(cd "$(dirname "$0")/../../dist" && pwd)
codesign --force --deep --sign "${1:--}" "$dist/Strikeline.app"
hdiutil create -ov -volname Strikeline -srcfolder "$dist/Strikeline.app" "$dist/Strikeline.dmg"
