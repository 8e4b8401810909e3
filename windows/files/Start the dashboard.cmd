@echo off
title Transit network design
if not exist "%~dp0python\python.exe" goto packed
echo Starting. The dashboard will open in your browser.
"%~dp0python\python.exe" -m tnd_app.portable.start
if errorlevel 1 pause
exit /b

:packed
echo Unpack the whole zip first: right-click it, and choose Extract All.
pause
exit /b 1
