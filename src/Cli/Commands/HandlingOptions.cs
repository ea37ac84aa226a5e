using System.CommandLine;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;

namespace SdeCluster.Cli.Commands;

/// <summary>The options that say how a cluster treats a sweep.</summary>
internal sealed class HandlingOptions
{
    private readonly Option<string?> _priority = Options.Text(
        "--priority",
        $"With --server: low, normal, high, or from -{SweepHandling.HighestPriority} to {SweepHandling.HighestPriority}. Higher sweeps run first, and equal ones share. Default: normal.",
        "LEVEL"
    );
    private readonly Option<string?> _notify = Options.Text(
        "--notify",
        "With --server: post the sweep's status here when it ends. The server's operator must have allowed the address.",
        "URL"
    );
    private readonly Option<string?> _submitter = Options.Text(
        "--submitter",
        "With --server: who submits it, for `sde list`. Default: USER@HOST.",
        "NAME"
    );

    public IEnumerable<Option> All => [_priority, _notify, _submitter];

    public SweepHandling Read(ParseResult given, bool hasServer)
    {
        foreach (var option in All)
        {
            SettingsRules.Require(
                hasServer || given.GetResult(option) is null,
                $"{option.Name} is for a sweep on a cluster. Give --server, or leave it out."
            );
        }

        return new SweepHandling(
            SweepHandling.ParsePriority(given.GetValue(_priority)),
            given.GetValue(_notify),
            given.GetValue(_submitter) ?? $"{Environment.UserName}@{Environment.MachineName}"
        );
    }
}
