using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace SdeCluster.Cli.Commands;

/// <summary>The usual help, followed by examples of the command.</summary>
internal sealed class HelpWithExamples(HelpAction usual) : SynchronousCommandLineAction
{
    private static readonly string[] s_examples =
    [
        "examples",
        "run examples/sunspots.csv --transform sqrt",
        "run eeg.csv --column Cz --rate 250 --band alpha=8..12 --out eeg",
        "run examples/airline.csv --transform root4,diff --kernels all --max-segments 1",
        "inspect data.xlsx --sheet Monthly",
        "resume sunspots-sde --iterations 12000 --draws",
        "study ar-500 --replicates 5 --iterations 2000",
        "simulate --ar 0.9,-0.8 --length 500 --out x.txt",
        "metrics x-sde --ar 0.9,-0.8",
        "run eeg.edf --column all --joint --out eeg",
        "show sunspots-sde",
        "report eeg/Cz --out Cz.html",
        "benchmark recordings --truth labels.csv --changes robust",
        "serve",
        "serve --database postgres://sde@db/sde --bind 10.0.0.5 --certs certs",
        "serve --retention 90d --allow-notify https://chat.example.org/hooks --log-format json",
        "node --join 10.0.0.5:8751 --certs certs",
        "run big.wav --decimate 4 --server http://127.0.0.1:8750 --detach",
        "list --json",
        "list --search finished --sort size --limit 10",
        "events --limit 50",
        "priority big-3f2a9c01de high",
        "delete big-3f2a9c01de --yes",
        "status big-3f2a9c01de",
        "pause big-3f2a9c01de",
        "cancel big-3f2a9c01de",
        "results big-3f2a9c01de --wait --out big",
        "certs certs --host head.lab.example",
        "schema > result.schema.json",
    ];

    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var (exitCode, command) = (usual.Invoke(parseResult), parseResult.CommandResult.Command);
        var examples =
            command is RootCommand
                ? s_examples.Take(7)
                : s_examples.Where(example => example.Split(' ')[0] == command.Name);
        parseResult.InvocationConfiguration.Output.WriteLine(string.Join("\n  sde ", examples.Prepend("Examples:")));
        return exitCode;
    }
}
