namespace Spillover.Tests.Support;

/// <summary>Runs a script with a client's source loaded, and the tool under test as its own.</summary>
internal static class Clients
{
    public static string InR(string script) =>
        Shell.RScript(
            $"""
            for (file in list.files("{Places.Root}/clients/r/R", full.names = TRUE)) source(file)
            Sys.setenv(SPILLOVER = "{Shell.Executable}")
            {script}
            """
        );

    public static string InPython(string script) =>
        Shell.Script(
            ClientsFactAttribute.Python!,
            $"""
            import os, sys, warnings
            sys.path.insert(0, "{Places.Root}/clients/python")
            os.environ["SPILLOVER"] = "{Shell.Executable}"
            warnings.simplefilter("ignore")
            import pandas as pd
            import spillover as sp
            {script}
            """
        );
}
