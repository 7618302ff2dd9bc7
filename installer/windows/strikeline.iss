; Inno Setup's recipe for a Windows installer. UNTESTED.
; After `python installer\launch.py bundle`:  iscc /DVersion=1.0.0 installer\windows\strikeline.iss

[Setup]
AppName=Strikeline
AppVersion={#Version}
DefaultDirName={autopf}\Strikeline
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesInstallIn64BitMode=x64compatible
LicenseFile=..\..\LICENSE
OutputDir=..\..\dist
OutputBaseFilename=strikeline-{#Version}-setup
UninstallDisplayIcon={app}\strikeline-window.exe

[Files]
Source: "..\..\dist\strikeline\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Strikeline"; Filename: "{app}\strikeline-window.exe"
