"""The indices that join several tasks: AVQI, ABI and DSI."""
