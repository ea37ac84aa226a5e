using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Coordinator;

/// <summary>
/// The command that goes on with a sweep. A result says `sde resume DIR`, since its bytes must not depend on where it
/// ran, and those who show it put in the command that fits.
/// </summary>
internal sealed record ResumeAdvice(string Command)
{
    public static ResumeAdvice ForFolder { get; } = new("sde resume DIR");

    public static ResumeAdvice ForServer(string sweep, string server) =>
        new(Shell.Command(["resume", sweep, "--server", server]));

    public string Reword(string warning) => warning.Replace(ForFolder.Command, Command, StringComparison.Ordinal);

    public SweepResult Reword(SweepResult result) => result with { Warnings = [.. result.Warnings.Select(Reword)] };
}
