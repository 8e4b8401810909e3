@echo off
if not exist "%~dp0python\python.exe" goto packed
rem A double-click gives no arguments. It opens a prompt that knows the command.
if "%~1"=="" if not defined TND_PROMPT goto prompt
"%~dp0python\python.exe" -m tnd_app.portable.tnd %*
exit /b %errorlevel%

:prompt
setlocal
title tnd
set "TND_PROMPT=1"
set "PATH=%~dp0;%PATH%"
echo Type "tnd solve" to solve the demo city, or "tnd --help" to see what else it does.
"%ComSpec%" /k
exit /b

:packed
echo Unpack the whole zip first: right-click it, and choose Extract All.
pause
exit /b 1
