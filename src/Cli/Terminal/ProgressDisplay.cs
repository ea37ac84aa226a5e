using System.Diagnostics;
using Spectre.Console;

namespace SdeCluster.Cli.Terminal;

/// <summary>Shows how far a stage of the work has come: a bar on a terminal, and plain lines anywhere else.</summary>
/// <param name="Show">Takes the share that is done, and a few words.</param>
/// <param name="Say">Writes a line that stays.</param>
internal sealed record ProgressDisplay(Action<double, string> Show, Action<string> Say)
{
    public static Task<T> During<T>(string stage, Func<ProgressDisplay, Task<T>> work) =>
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
            ? work(InLines(stage))
            : WithBar(work);

    // Lines come less often as a run gets longer, so a log of days stays short.
    private static ProgressDisplay InLines(string stage)
    {
        var clock = Stopwatch.StartNew();
        double due = 0;
        void Show(double share, string words)
        {
            if (clock.Elapsed.TotalSeconds >= due)
            {
                due = clock.Elapsed.TotalSeconds + Math.Clamp(0.2 * clock.Elapsed.TotalSeconds, 2, 600);
                Messages.Note($"{stage}: {Math.Floor(100 * share)}%, {words}");
            }
        }

        return new ProgressDisplay(Show, Messages.Note);
    }

    private static Task<T> WithBar<T>(Func<ProgressDisplay, Task<T>> work)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        return console
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 30 }, new PercentageColumn(), new TaskDescriptionColumn())
            .StartAsync(context =>
            {
                var bar = context.AddTask("starting", maxValue: 1);
                void Show(double share, string words)
                {
                    bar.Value = share;
                    bar.Description = words;
                }

                // A line written through the bar's own console goes above the bar.
                return work(new ProgressDisplay(Show, line => console.WriteLine(Messages.Plain(line))));
            });
    }
}
