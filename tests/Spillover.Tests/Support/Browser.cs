using Microsoft.Playwright;

namespace Spillover.Tests.Support;

internal static class Browser
{
    /// <summary>The system's Chromium, with no way to reach the network.</summary>
    public static Task<IBrowser> Launch(IPlaywright playwright) =>
        playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Places.Program("chromium"),
                ChromiumSandbox = !Environment.IsPrivilegedProcess,
                Args = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"],
            }
        );
}
