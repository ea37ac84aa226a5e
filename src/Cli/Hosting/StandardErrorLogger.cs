using Akka.Actor;
using Akka.Dispatch;
using Akka.Event;

namespace SdeCluster.Cli.Hosting;

/// <summary>Sends the actor system's log to standard error, since standard output is for results.</summary>
internal sealed class StandardErrorLogger : ReceiveActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    public StandardErrorLogger()
    {
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<LogEvent>(entry => Console.Error.WriteLine(entry));
    }
}
