using System.CommandLine;
using System.Globalization;
using SdeCluster.Inference;
using SdeCluster.Protocol;

namespace SdeCluster.Cli.Commands;

/// <summary><c>--time-limit</c>: seconds, or a number with a unit.</summary>
internal sealed class TimeLimitOption
{
    private static readonly Dictionary<string, double> s_secondsByUnit = new(StringComparer.OrdinalIgnoreCase)
    {
        [""] = 1,
        ["s"] = 1,
        ["m"] = 60,
        ["min"] = 60,
        ["h"] = 3600,
        ["d"] = 86_400,
    };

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

        var number = string.Concat(text.TakeWhile(letter => !char.IsLetter(letter)));
        return
            double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            && s_secondsByUnit.TryGetValue(text[number.Length..], out var seconds)
            ? new Continuation(TimeLimit: count * seconds).Checked()
            : throw new InvalidInputException(
                $"--time-limit cannot read '{text}'. Write seconds, or a number with s, m, h or d, as in 10m."
            );
    }
}
