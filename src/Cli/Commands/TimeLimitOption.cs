using System.CommandLine;
using SdeCluster.Inference;
using SdeCluster.Protocol;

namespace SdeCluster.Cli.Commands;

/// <summary><c>--time-limit</c>: seconds, or a number with a unit.</summary>
internal sealed class TimeLimitOption
{
    public Option<string?> Option { get; } =
        Options.Text(
            "--time-limit",
            "Stop sampling after this long, such as 90, 90s, 10m or 2h, and give the best answer so far. `sde resume` goes on from there.",
            "TIME"
        );

    public Continuation Read(ParseResult given)
    {
        if (given.GetValue(Option) is not { } text)
        {
            return default;
        }

        return (Durations.Seconds(text) ?? Durations.Seconds($"{text}s")) is { } seconds
            ? new Continuation(TimeLimit: seconds).Checked()
            : throw new InvalidInputException(
                $"--time-limit cannot read '{text}'. Write seconds, or a number with s, m, h or d, as in 10m."
            );
    }
}
