; Inno Setup 6.3 or later: wraps dist\Aliquot in an installer. UNTESTED: it has never been run on Windows.
;   py packaging\start.py app
;   iscc /DVersion=1.0.0 packaging\windows\aliquot.iss

#ifndef Version
  #error Give the version that "aliquot --version" prints, as in /DVersion=1.0.0
#endif

[Setup]
AppId=Aliquot
AppName=Aliquot
AppVersion={#Version}
DefaultDirName={autopf}\Aliquot
DisableProgramGroupPage=yes
; An analyst can install it without an administrator.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=Aliquot-{#Version}-setup
UninstallDisplayIcon={app}\aliquot-desktop.exe
WizardStyle=modern

[Languages]
Name: "en"; MessagesFile: "compiler:Default.isl"
Name: "sk"; MessagesFile: "compiler:Languages\Slovak.isl"
Name: "cs"; MessagesFile: "compiler:Languages\Czech.isl"

[InstallDelete]
; Libraries of an older version must not be loaded by this one.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\Aliquot\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Aliquot"; Filename: "{app}\aliquot-desktop.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.aliquot"; ValueType: string; ValueData: "Aliquot.Workspace"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Aliquot.Workspace"; ValueType: string; ValueData: "Aliquot workspace"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Aliquot.Workspace\DefaultIcon"; ValueType: string; ValueData: "{app}\aliquot-desktop.exe,0"
Root: HKA; Subkey: "Software\Classes\Aliquot.Workspace\shell\open\command"; ValueType: string; ValueData: """{app}\aliquot-desktop.exe"" ""%1"""

[Run]
Filename: "{app}\aliquot-desktop.exe"; Description: "{cm:LaunchProgram,Aliquot}"; Flags: nowait postinstall skipifsilent
